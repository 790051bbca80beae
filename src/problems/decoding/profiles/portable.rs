//! Kernels for any CPU: `wide` turns them into SSE2, NEON or WebAssembly vectors.

use wide::{i8x16, i16x8};

use super::blocks::{Lanes, PERIOD_NUMBERS, PERIODS, Span};
use crate::problems::decoding::workload::{GROUP, Group};

/// Defines a kernel whose vectors hold `$width` periods as signed numbers. A demand that does not
/// fit leaves a negative number, so the sign bits are the clashes.
macro_rules! kernel {
    ($(#[$doc:meta])* $name:ident, $vector:ident, $number:ident, $width:literal) => {
        $(#[$doc])*
        #[derive(Clone, Copy)]
        pub(in crate::problems::decoding) struct $name;

        impl Lanes for $name {
            type Block = [[$vector; GROUP]; PERIODS / $width];
            type Demand = [$vector; GROUP];

            fn block(self, capacities: Group) -> Self::Block {
                [self.demand(capacities); PERIODS / $width]
            }

            fn demand(self, units: Group) -> Self::Demand {
                units.map(|units| $vector::splat(units as $number))
            }

            #[inline(always)]
            fn room(self, block: &Self::Block, demand: &Self::Demand) -> u32 {
                let mut clashes = 0;
                for (part, free) in block.iter().enumerate() {
                    let left = |resource: usize| free[resource] - demand[resource];
                    let signs = (left(0) | left(1)) | (left(2) | left(3));
                    clashes |= signs.to_bitmask() << ($width * part);
                }
                !clashes
            }

            #[inline(always)]
            fn take<const BACK: bool>(self, blocks: [&mut Self::Block; 2], demand: &Self::Demand, periods: Span) {
                let first = $vector::splat(periods.from as $number);
                let length = $vector::splat($number::MIN + periods.length as $number);
                for (half, block) in blocks.into_iter().enumerate() {
                    for (part, free) in block.iter_mut().enumerate() {
                        // `number - from < length` without sign, as a signed compare moved down.
                        let numbers = PERIOD_NUMBERS.as_chunks::<$width>().0[half * PERIODS / $width + part];
                        let numbers = $vector::from_array(numbers.map(|n| $number::MIN + $number::from(n)));
                        let busy = (numbers - first).simd_lt(length);
                        for (free, &units) in free.iter_mut().zip(demand) {
                            *free = if BACK { *free + (units & busy) } else { *free - (units & busy) };
                        }
                    }
                }
            }
        }
    };
}

kernel! {
    /// For capacities up to 127.
    Narrow, i8x16, i8, 16
}

kernel! {
    /// For capacities up to 32,767.
    Wide, i16x8, i16, 8
}
