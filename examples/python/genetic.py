"""A genetic algorithm for `rcpsp`:  skerry run INSTANCES --algorithm genetic.py"""

import numpy as np

import skerry


class Genetic(skerry.Search):
    families = ("rcpsp",)

    def start(self, population: int = 100, mutation: float = 0.02) -> None:
        self.size, self.mutation = population, mutation
        lists = self.decoder.sample(population)
        self.population = self.decoder.evaluate(lists, justify=True)

    def step(self) -> None:
        random, makespan = self.random, int(self.population.scores.max())
        # NumPy sorts small integers several times faster.
        starts = self.population.starts.astype(np.min_scalar_type(-2 * makespan - 1))
        mothers, fathers = starts[random.integers(self.size, size=(2, self.size))]

        # A child has its father's start times within a window of time, and else its mother's.
        times = random.integers(0, makespan + 1, (2, self.size, 1), starts.dtype)
        begin, end = np.sort(times, axis=0)
        keys = mothers + (fathers - mothers) * ((begin <= fathers) & (fathers < end))

        # A few activities move by up to a tenth of the makespan.
        moved = random.integers(keys.size, size=round(self.mutation * keys.size))
        reach = makespan // 10
        keys.flat[moved] += random.integers(-reach, reach + 1, len(moved))

        # Any order will do as a list, since the decoder sees to precedence.
        children = self.decoder.evaluate(keys.argsort(kind="stable"), justify=True)
        self.population = (children + self.population).best(self.size)
