//! What the headings of task tables mean, in the words of textbooks and planning programs.

use std::collections::HashMap;
use std::sync::LazyLock;

/// What a column may hold, judging by its heading alone.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Role {
    Id,
    Name,
    Duration,
    /// The optimistic, most likely or pessimistic duration, from 0.
    Estimate(usize),
    Unit,
    Predecessors,
    Successors,
    LinkType,
    Lag,
    /// A lag with the other sign, or a person.
    Lead,
    /// The events at the ends of an arrow.
    From,
    To,
    /// The names of a task's resources.
    Resources,
    /// How much of the named resource.
    Amount,
    /// The demand for the resource that heads the column.
    Resource,
    Capacity,
    /// Someone who answers for a task, and may not be busy with it.
    Owner,
    Start,
    Release,
    Deadline,
    ConstraintType,
    ConstraintDate,
    Milestone,
    Active,
    Status,
    Outline,
    Level,
    Parent,
    /// Costs, dates, slack, progress and remarks.
    Ignore,
    Unknown,
}

/// Whole headings, run together. Among columns of one role, the earliest here is preferred.
const PHRASES: &[(Role, &str)] = &[
    (
        Role::Id,
        "id # taskid activityid jobid no nr number jobnr task activity job name taskname \
         activityname actid tid code taskcode activitycode taskno activityno tasknumber \
         activitynumber jobno jobnumber tasknr sno srno slno serial n num row key issuekey item \
         step label node act operation workpackage activities tasks vorgang vorgangsnr tache \
         activite tarea actividad tarefa atividade attivita taak zadanie czynnosc kegiatan kode \
         codigo задача работа ид 任务 工作 标识号 uniqueid uid",
    ),
    (
        Role::Name,
        "title tasktitle description taskdescription activitydescription desc descr \
         vorgangsname bezeichnung beschreibung nom nomdelatache intitule nombre \
         nombredetarea descripcion nome nomedatarefa descricao taaknaam naam nazwa \
         название названиезадачи 任务名称 名称",
    ),
    (
        Role::Duration,
        "duration durations durationdays dur days originalduration plannedduration normalduration \
         normaltime expectedduration expectedtime processingtime time weeks hours months minutes \
         workdays workingdays dauer duree duracion duracao durata duur czas czastrwania durasi \
         tiempo длительность продолжительность 工期 持续时间 length estimate te od",
    ),
    (
        Role::Unit,
        "unit durationunit durationunits timeunit timeunits unitoftime uom einheit unite unidad",
    ),
    (Role::LinkType, "relationship relation relationshiptype relationtype linktype reltype"),
    (Role::Lag, "lag lags timelag lagtime lagdays laghours lagweeks leadlag laglead minlag"),
    (Role::Lead, "lead overlap"),
    (Role::From, "from i tail startnode fromnode startevent tailevent inode"),
    (Role::To, "to j head endnode tonode endevent headevent jnode"),
    (
        Role::Resources,
        "resourcenames resourcename resources resource assignedto assignee assignees assigned \
         assignedresources assignedresource requiredresources resourcesrequired resourcerequired \
         requiredresource resourcesneeded resourcerequirements resourcerequirement resourcetype \
         who person people staff worker workers employee crew machine machines equipment \
         performer doneby teammember teammembers ressourcennamen ressourcen ressource ressources \
         nomsressources recursos recurso nombresdelosrecursos nomesdosrecursos risorse nomirisorse \
         resourcenamen zasoby ресурсы названияресурсов 资源名称 resourceid resourceids \
         resourceidname primaryresource resourceinitials",
    ),
    (
        Role::Amount,
        "units assignmentunits resourceunits allocation quantity qty amount demand \
         resourcedemand resourcequantity resourceqty resourceamount resourcecount",
    ),
    (
        Role::Capacity,
        "capacity capacities availability available limit maxunits maximumunits maxunitstime \
         maxcapacity maxavailable maxavailability unitsavailable availableunits resourcecapacity \
         resourcelimit resourcelimits resourceavailability availableresources resourcesavailable \
         kapazitat capacite capacidad capacidade",
    ),
    (Role::Owner, "owner taskowner responsible responsibility coordinator team trade role"),
    (Role::Start, "start startdate begin begindate plannedstart anfang debut comienzo inicio"),
    (
        Role::Release,
        "release releasetime releasedate releaseday readytime notbefore startnoearlierthan snet \
         noearlierthan startnotbefore availablefrom earlieststart earlieststartdate \
         earlieststarttime earlieststartday earliestbegin",
    ),
    (Role::Deadline, "deadline finishnolaterthan fnlt mustfinishby"),
    (Role::ConstraintType, "constrainttype constraint primaryconstraint"),
    (Role::ConstraintDate, "constraintdate primaryconstraintdate"),
    (Role::Milestone, "milestone ismilestone meilenstein jalon hito"),
    (Role::Active, "active isactive inactive enabled aktiv actif activo ativo"),
    (Role::Status, "status taskstatus activitystatus state"),
    (Role::Outline, "outlinenumber outline wbs wbsid wbscode wbsno wbsnumber psp edt"),
    (Role::Level, "outlinelevel wbslevel indentlevel gliederungsebene level indent depth"),
    (Role::Parent, "parent parentid parenttask parenttaskid parentactivity parentwbs summarytask"),
    (Role::Ignore, "es ef ls lf est eft lst lft tf ff taskmode summary indicators assignments"),
];

const PREDECESSOR_STEMS: &str = "predec predes preded preced prereq anteced vorgang voorgang \
                                 poprzed предшеств 前置 紧前";
const PREDECESSOR_WORDS: &str = "pred preds after depends dependency dependencies dependancy \
                                 dependancies dependencias deps dep prev previous follows pendahulu";
const SUCCESSOR_STEMS: &str = "success succes sucess suces nachfolg opvolg последоват 后续 紧后";
const SUCCESSOR_WORDS: &str = "succ succs precedes dependents dependants blocks next followers";
/// A heading with one of these words holds no demand for a resource.
const IGNORED_WORDS: &str = "cost costs price budget budgeted rate usd eur salary revenue profit \
    value date dates start finish end due begin early late earliest latest slack float critical \
    complete completed completion progress done percent pct status priority weight risk \
    probability confidence variance deviation sd sigma slope crash baseline actual remaining \
    work effort note notes comment comments remark remarks description color colour url link \
    calendar category phase group stage version wbs points kosten cout costo coste custo fin ende \
    puffer marge holgura fecha";
const SPANS: &str =
    "duration dur time days weeks hours hrs months minutes dauer duree duracion duracao";

/// Every cell near the top of a file is tried as a heading, so the look-up must be quick.
static BY_PHRASE: LazyLock<HashMap<&str, (Role, usize)>> = LazyLock::new(|| {
    let ranked = |&(role, list): &(Role, &'static str)| {
        list.split_whitespace().enumerate().map(move |(rank, phrase)| (phrase, (role, rank)))
    };
    PHRASES.iter().flat_map(ranked).collect()
});

fn lists(list: &str, word: &str) -> bool {
    list.contains(word) && list.split(' ').any(|known| known == word)
}

/// In lower case, and without its accent or the full width of East Asian text.
fn plain(character: char) -> impl Iterator<Item = char> {
    const ACCENTED: &str = "áàâãäąçćéèêëęíìîïłñńóòôõöśúùûüźż";
    const PLAIN: &[u8] = b"aaaaaacceeeeeiiiilnnooooosuuuuzz";
    character.to_lowercase().filter(|&c| !is_loose_accent(c)).map(|c| match c {
        ..='\x7f' => c,
        '\u{ff01}'..='\u{ff5e}' => char::from((u32::from(c) - 0xfee0) as u8),
        _ => ACCENTED.chars().position(|accented| accented == c).map_or(c, |at| PLAIN[at].into()),
    })
}

/// macOS may write an accent as a character after its letter.
fn is_loose_accent(character: char) -> bool {
    ('\u{300}'..='\u{36f}').contains(&character)
}

/// What the spellings of one person's name have in common.
pub(crate) fn name_key(name: &str) -> String {
    let words = Vec::from_iter(name.trim_end_matches('.').split_whitespace());
    words.join(" ").chars().flat_map(plain).collect()
}

/// The words of a heading in lower case and without accents, also of `taskName` and `Pred2`.
pub(crate) fn words_of(text: &str) -> Vec<String> {
    let mut words: Vec<String> = Vec::new();
    let mut last = ' ';
    for character in text.chars().take(200).filter(|&c| !is_loose_accent(c)) {
        let begins = !last.is_alphanumeric()
            || last.is_lowercase() && character.is_uppercase()
            || last.is_numeric() != character.is_numeric();
        if character.is_alphanumeric() {
            words.extend(begins.then(String::new));
            words.last_mut().expect("one has begun").extend(plain(character));
        }
        last = character;
    }
    words
}

impl Role {
    /// The role of a heading, and its rank among those of that role: the lowest is preferred.
    pub(crate) fn of(heading: &str) -> (Self, usize) {
        const LAST: usize = 1_000;
        // Primavera marks what it will not import again.
        let heading = heading.trim_start_matches("(*)");
        let name = heading.split(['(', '[']).next().unwrap_or_default();
        let words = words_of(name);
        let is_number = |word: &String| word.starts_with(char::is_numeric);
        let phrase =
            if matches!(name.trim(), "#" | "№") { "#".to_owned() } else { words.concat() };
        if words.iter().all(is_number) && phrase != "#" {
            return (if words.is_empty() { Self::Unknown } else { Self::Ignore }, LAST);
        }
        let find = |phrase: &str| BY_PHRASE.get(phrase).copied();
        // `Lag 2` and `Resource 2` continue a series.
        let in_series = || {
            let (_, first) = words.split_last().filter(|(last, _)| is_number(last))?;
            find(&first.concat()).filter(|(role, _)| {
                matches!(role, Self::LinkType | Self::Lag | Self::Resources | Self::Amount)
            })
        };
        if let Some(found) = find(&phrase).or_else(in_series) {
            return found;
        }
        let has = |list: &str| words.iter().any(|word| lists(list, word));
        let begins = |stems: &str| {
            let is_link = |word: &&String| !lists("success successful vorgang", word);
            let mut words = words.iter().filter(is_link);
            words.any(|word| stems.split_whitespace().any(|stem| word.starts_with(stem)))
        };
        let is_successor =
            begins(SUCCESSOR_STEMS) || has(SUCCESSOR_WORDS) || phrase == "followedby";
        let is_link = is_successor
            || begins(PREDECESSOR_STEMS)
            || has(PREDECESSOR_WORDS)
            || lists("blockedby dependenton dependson waitsfor", &phrase);
        let counts = has("count num n nb") || name.contains('#') || has("number no") && has("of");
        let is_period = words.last().is_some_and(is_number)
            && (has("day week month w wk d q") || is_number(&words[0]));
        let role = match () {
            () if is_link && has("type types relationship kind") => Self::LinkType,
            () if has("lag lags") && !has("max maximum") && !(is_link && has("and with")) => {
                Self::Lag
            }
            () if is_link && (counts || has("status float date start finish steps")) => {
                Self::Ignore
            }
            () if is_link => {
                let role = if is_successor { Self::Successors } else { Self::Predecessors };
                // These repeat a plain column in other terms.
                return (role, usize::from(has("unique wbs name names driving")));
            }
            () if has("optimistic optimiste optimista") => Self::Estimate(0),
            () if has("likely probable") => Self::Estimate(1),
            () if has("pessimistic pessimiste pesimista") => Self::Estimate(2),
            () if is_period || name.contains(['%', '$', '€', '£']) => Self::Ignore,
            () if has("duration") && has("type min max minimum maximum") => Self::Ignore,
            () if has("duration") && has("remaining completion") => {
                return (Self::Duration, LAST + 1);
            }
            () if has("name") && has("task activity job") => Self::Name,
            () if has("work working") && has(SPANS) && has("duration") => Self::Duration,
            () if has(IGNORED_WORDS) && phrase != "completiontime" => Self::Ignore,
            () if has(SPANS)
                && !is_number(&words[0])
                && !has("lead man person labor labour crane setup") =>
            {
                Self::Duration
            }
            () if has("resource resources") && has("name names") => Self::Resources,
            () => Self::Unknown,
        };
        (role, LAST)
    }

    pub(crate) fn is_duration(self) -> bool {
        matches!(self, Self::Duration | Self::Estimate(_))
    }

    pub(crate) fn is_link(self) -> bool {
        matches!(self, Self::Predecessors | Self::Successors)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn headings_are_known_in_many_spellings() {
        let cases = [
            (Role::Id, "Activity ID|task_id|No.|#|N°|Vorgang"),
            (
                Role::Duration,
                "Original Duration(d)|Time (weeks)|duration_in_days|Durée|EstimatedTime",
            ),
            (
                Role::Predecessors,
                "Immediate Predecessor(s)|(*)Predecessors|Pred2|Vorgänger|DependsOn",
            ),
            (Role::Successors, "successor_ids|Precedes|Successor Details"),
            (Role::LinkType, "Dependency Type|Relationship Type 2"),
            (Role::Ignore, "% Complete|Crash Time|Total Float|#successors|Start Time|Week 3|Cost"),
            (Role::Unknown, "R1|crane|Labourers|Success"),
        ];
        for (role, headings) in cases {
            for heading in headings.split('|') {
                assert_eq!(Role::of(heading).0, role, "{heading}");
            }
        }
    }
}
