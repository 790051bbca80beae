//! Checks that every algorithm's tests share.

use std::sync::Arc;

use super::{
    Advance, AnyIsland, Archipelago, Budget, Context, Evaluator, Found, Island, IslandReport,
    IslandSpec, Member, Parameters, Problem, Score, Search, Setup, random_from,
};

impl Parameters {
    pub(crate) fn of(pairs: &[(&str, &str)]) -> Self {
        Self(pairs.iter().map(|&(key, value)| (key.to_owned(), value.to_owned())).collect())
    }
}

/// Runs all islands of a run to the end on this thread, under an evaluation budget.
pub(crate) fn solve<P: Problem, S: Search<P>>(
    problem: &Arc<P>,
    spec: &IslandSpec,
) -> Result<Vec<IslandReport>, String> {
    let mut islands: Vec<Box<dyn AnyIsland>> = Vec::new();
    for index in 0..spec.model.islands {
        islands.push(Box::new(Island::<P, S>::new(Arc::clone(problem), spec, index)?));
    }
    let mut archipelago = Archipelago::new(islands, spec.routes(), Vec::new());
    while archipelago.advance(None)? != Advance::Over {}
    Ok(archipelago.reports())
}

/// A run with the algorithm's own island model, a fixed seed and no early stop.
pub(crate) fn spec<P: Problem, S: Search<P>>(
    problem: &P,
    evaluations: u64,
    parameters: &[(&str, &str)],
) -> IslandSpec {
    let (budget, parameters) = (Budget::Evaluations(evaluations), Parameters::of(parameters));
    let model = S::island_model(problem, &parameters, budget);
    let (seed, start) = Default::default();
    IslandSpec { parameters, model, budget, seed, early_stop: false, start }
}

/// All that the islands of such a run found.
pub(crate) fn found<P: Problem, S: Search<P>>(
    problem: &Arc<P>,
    evaluations: u64,
    parameters: &[(&str, &str)],
) -> Vec<Found> {
    let reports = solve::<P, S>(problem, &spec::<P, S>(problem, evaluations, parameters)).unwrap();
    reports.into_iter().flat_map(|report| report.found).collect()
}

/// Lends a context with no limit, for trying an operator outside any search.
pub(crate) fn with_context<P: Problem, T>(
    problem: &Arc<P>,
    work: impl FnOnce(&mut Context<'_, P>) -> T,
) -> T {
    let evaluator = &mut Evaluator::new(Arc::clone(problem), Budget::Evaluations(u64::MAX));
    work(&mut Context { problem, evaluator, random: &mut random_from(0), time_share: None })
}

/// Lets one island search for long and another briefly, sends the first's emigrants to the second,
/// and demands that it then holds the first's best. With two objectives it must also hold a member
/// of the first's front that is no elite.
pub(crate) fn assert_migrants_are_kept<P: Problem, S: Search<P>>(
    problem: &Arc<P>,
    evaluations: u64,
) {
    let grown = |island, evaluations, context: &mut Context<'_, P>| {
        let (parameters, budget) = (&Parameters::default(), Budget::Evaluations(evaluations));
        let setup = Setup { problem: &**problem, parameters, budget, island, islands: 2 };
        let mut search = S::start(&setup).unwrap();
        *context.evaluator = Evaluator::new(Arc::clone(problem), budget);
        while search.step(context).is_ok() {}
        search
    };
    with_context(problem, |context| {
        let mut sender = grown(1, evaluations, context);
        let mut receiver = grown(0, evaluations / 50, context);
        let scores = |search: &mut S| -> Vec<Score> {
            search.population().iter().map(|member| member.score).collect()
        };
        let (sent, before) = (scores(&mut sender), scores(&mut receiver));
        // With two objectives the elites are the ends, which even a brief search may have found.
        let (elites, emigrants) = (3, sender.emigrants(3));
        let best = sent.iter().min_by(|a, b| a.compare(b)).unwrap();
        assert_eq!(emigrants[0].score, *best);
        assert_eq!(emigrants.len() > elites, P::OBJECTIVES.len() > 1);
        let kept = receiver.admit(emigrants.clone(), context).unwrap();
        let is_kept = |member: &Member<S::Genome>| {
            !before.contains(&member.score) && receiver.population().contains(member)
        };
        let arrivals: Vec<bool> = emigrants.iter().map(is_kept).collect();
        assert!(arrivals.chunks(elites).all(|kind| kind.contains(&true)), "{arrivals:?}");
        assert!(kept >= arrivals.iter().filter(|&&stayed| stayed).count());
    });
}

/// Runs three islands twice, once rebuilding them from a checkpoint every few steps, and demands
/// the same reports and a kept budget.
pub(crate) fn assert_checkpoints_change_nothing<P: Problem, S: Search<P>>(
    problem: &Arc<P>,
    evaluations: u64,
    parameters: &[(&str, &str)],
) {
    let mut spec = spec::<P, S>(problem, evaluations, parameters);
    spec.model.islands = 3;
    spec.model.interval = (evaluations / 20).max(1);
    let undisturbed = solve::<P, S>(problem, &spec).unwrap();
    assert_eq!(solve_with_restarts::<P, S>(problem, &spec), undisturbed);
    assert!(undisturbed.iter().map(|report| report.evaluations).sum::<u64>() <= evaluations);
}

fn solve_with_restarts<P: Problem, S: Search<P>>(
    problem: &Arc<P>,
    spec: &IslandSpec,
) -> Vec<IslandReport> {
    let (mut snapshots, mut letters) = (Vec::new(), Vec::new());
    for round in 1.. {
        let islands = (0..spec.model.islands).map(|index| {
            let mut island = Island::<P, S>::new(Arc::clone(problem), spec, index).unwrap();
            if let Some(snapshot) = snapshots.get(index as usize) {
                island.restore(snapshot).unwrap();
            }
            Box::new(island) as Box<dyn AnyIsland>
        });
        let mut archipelago = Archipelago::new(islands.collect(), spec.routes(), letters);
        if (0..round).any(|_| archipelago.advance(None).unwrap() == Advance::Over) {
            return archipelago.reports();
        }
        (snapshots, letters) = archipelago.checkpoint().unwrap();
    }
    unreachable!("the loop ends by returning")
}
