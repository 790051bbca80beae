//! The ways in which tables of bounds spell an instance's name.

const EXTENSIONS: [&str; 14] = [
    ".sm", ".mm", ".sch", ".rcmp", ".rcp", ".csv", ".json", ".toml", ".conf", ".txt", ".dzn",
    ".xlsx", ".ods", ".xml",
];
const PSPLIB_SETS: [&str; 10] =
    ["j10", "j12", "j14", "j16", "j18", "j20", "j30", "j60", "j90", "j120"];
/// What solvers put before a name, and whether it means the family `project`.
const PREFIXES: [(&str, bool); 5] = [
    ("mmrcpsp_", true),
    ("mrcpsp_", true),
    ("rcpsp_max_", true),
    ("rcpspmax_", true),
    ("rcpsp_", false),
];

/// In lower case, with `/` between folders, and with `j30_1_1` as PSPLIB's `j301_1`.
pub(super) fn folded(name: &str) -> String {
    let mut name = name.replace('\\', "/").trim_start_matches("./").to_lowercase();
    let start = name.len() - last_part(&name).len();
    let numbers =
        Vec::from_iter(name[start..].split('.').next().unwrap_or_default().split(['_', '-']));
    if let [set, parameter, instance] = numbers[..]
        && PSPLIB_SETS.contains(&set)
        && let (Ok(first), Ok(second)) = (parameter.parse::<u32>(), instance.parse::<u32>())
    {
        let (end, plain) = (start + numbers.join("_").len(), format!("{set}{first}_{second}"));
        name.replace_range(start..end, &plain);
    }
    name
}

/// The name as it is compared, then the same without an instance file's extension.
pub(super) fn spellings(name: &str) -> impl Iterator<Item = String> + use<> {
    let full = folded(name);
    let stem = EXTENSIONS.iter().find_map(|ending| full.strip_suffix(ending)).map(str::to_owned);
    [full].into_iter().chain(stem)
}

pub(super) fn last_part(path: &str) -> &str {
    path.rsplit('/').next().unwrap_or(path)
}

pub(super) fn share_ending(a: &str, b: &str) -> bool {
    a.rsplit('/').zip(b.rsplit('/')).all(|(a, b)| a == b)
}

/// Whether a name such as `rcpsp_j30_j301_1` is of the family `project`, if it is of that form.
pub(super) fn prefix_of(name: &str) -> Option<bool> {
    let name = name.to_lowercase();
    PREFIXES.iter().find(|(prefix, _)| name.starts_with(prefix)).map(|&(_, is_project)| is_project)
}

/// The endings of such a name that may be an instance's, the longest first.
pub(super) fn without_prefix(name: &str) -> impl Iterator<Item = String> {
    let cuts = name.match_indices('_').take(if prefix_of(name).is_some() { 12 } else { 0 });
    let endings = cuts.map(|(at, _)| &name[at + 1..]);
    endings
        .filter(|ending| ending.starts_with(char::is_alphabetic))
        .filter_map(|ending| spellings(ending).last())
}

/// As sets are named: `j30.sm` is `j30`. A name with a solver's prefix has `_` between them.
pub(super) fn folders_of(name: &str) -> Vec<String> {
    let mark = if prefix_of(name).is_some() { '_' } else { '/' };
    let name = folded(name);
    let plain = |folder: &str| {
        let endings = [".zip", ".tgz", ".sm", ".rcp"].into_iter();
        endings.fold(folder, |name, ending| name.strip_suffix(ending).unwrap_or(name)).to_owned()
    };
    name.rsplit(mark)
        .skip(1)
        .take(12)
        .filter(|folder| folder.contains(char::is_alphanumeric))
        .map(plain)
        .collect()
}
