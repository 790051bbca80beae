//! Tables that are filled in at compile time.

/// An array made by a constant expression of each index.
macro_rules! table {
    ($index:ident in $length:expr => $value:expr) => {{
        let mut table = [{
            let $index: usize = 0;
            $value
        }; $length];
        let mut $index = 0;
        while $index < $length {
            table[$index] = $value;
            $index += 1;
        }
        table
    }};
}
pub(super) use table;
