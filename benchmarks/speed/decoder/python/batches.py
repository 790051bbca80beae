"""Does nothing but have Skerry decode random activity lists, `size` in each call."""

import skerry

# As in searches.rs: too many for a branch predictor to learn.
LISTED_ACTIVITIES = 100_000


class Batches(skerry.Search):
    def start(self, size: int = 100) -> None:
        count = LISTED_ACTIVITIES // self.instance.tasks // size + 1
        self.batches = self.decoder.sample(count * size).reshape(count, size, -1)

    def step(self) -> None:
        for batch in self.batches:
            if len(batch) == 1:
                self.decoder.evaluate_one(batch[0])
            else:
                self.decoder.evaluate(batch)
