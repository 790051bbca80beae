//! `skerry algorithms`.

use crate::evolve::Parameter;
use crate::experiment::ISLAND_PARAMETERS;
use crate::problems::Registry;

pub(super) fn describe(registry: &Registry) -> String {
    let mut lines = Vec::new();
    for family in registry.families() {
        let objectives = family.objectives.iter().map(|objective| {
            format!(
                "{} {}",
                if objective.maximised { "maximise" } else { "minimise" },
                objective.name
            )
        });
        lines.push(format!("{}: {}", family.name, family.summary));
        lines.push(format!("  objectives: {}", objectives.collect::<Vec<_>>().join(", ")));
        for algorithm in &family.algorithms {
            lines.push(format!("  --algorithm {}: {}", algorithm.name, algorithm.summary));
            lines.extend(algorithm.parameters.iter().map(parameter));
        }
        let groups =
            [("model", family.model_parameters), ("generator", family.generator_parameters)];
        for (title, parameters) in groups.into_iter().filter(|(_, all)| !all.is_empty()) {
            lines.push(format!("  {title} parameters"));
            lines.extend(parameters.iter().map(parameter));
        }
        lines.push(String::new());
    }
    lines.push("Parameters of every algorithm".to_owned());
    lines.extend(ISLAND_PARAMETERS.iter().chain([&Parameter::COUNTING]).map(parameter));
    lines.push(
        "\nSet a parameter with --set KEY=VALUE, or sweep it with --set KEY=A,B,C.".to_owned(),
    );
    lines.join("\n")
}

fn parameter(parameter: &Parameter) -> String {
    let Parameter { name, default, help, .. } = parameter;
    format!("      {name:<20} {help} ({}; default {default})", parameter.range())
}
