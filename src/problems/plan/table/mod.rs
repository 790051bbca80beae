//! Tables of tasks, in a CSV file or a workbook. Each step settles the roles of its own columns,
//! and whatever has no role at the end is named as not used.

mod block;
mod columns;
mod identity;
mod layout;
mod limits;
mod links;
mod outline;
mod references;
mod resources;
mod rows;
mod spills;
mod tasks;

use super::draft::Draft;
use super::options::PlanOptions;
use crate::input::{InputError, Source};
use layout::Layout;

pub(super) fn read<'a>(
    source: &'a Source,
    options: &'a PlanOptions,
) -> Result<Draft<'a>, InputError> {
    let (Layout { mut tasks, above, mut sides }, mut draft) = Layout::of(source, options)?;
    columns::choose(&mut tasks, &mut draft);
    let capacities = rows::sort(&mut tasks, above, &mut draft)?;
    columns::settle(&mut tasks, capacities.as_ref(), &mut draft);
    spills::mend(&mut tasks, capacities.as_ref(), &mut draft);
    let roster = identity::enrol(&mut tasks, &sides, &mut draft);
    tasks::read(&mut tasks, &roster, &mut draft);
    links::read(&mut tasks, &mut sides, &roster, &mut draft);
    resources::read(&mut tasks, &mut sides, capacities.as_ref(), &roster, &mut draft);
    outline::read(&mut tasks, &roster, &mut draft);
    limits::read(&mut tasks, &roster, &mut draft);
    tasks::drop_headings(&mut draft);
    tasks.account_for(&mut draft, true);
    sides.iter().for_each(|(_, side)| side.account_for(&mut draft, false));
    Ok(draft)
}
