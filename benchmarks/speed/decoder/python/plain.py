"""The serial scheme in plain Python. Skerry decodes each list too, to count and to compare."""

import skerry


class Plain(skerry.Search):
    def start(self) -> None:
        instance = self.instance
        self.durations: list[int] = instance.durations.tolist()
        self.capacities: list[int] = instance.capacities.tolist()
        rows = instance.demands.tolist()
        self.demands = [
            [(r, units) for r, units in enumerate(row) if units] for row in rows
        ]
        self.lists: list[list[int]] = self.decoder.sample(50).tolist()

    def decode(self, activities: list[int]) -> int:
        """Tests a window from its end, so that one clash skips all of it."""
        durations, predecessors = self.durations, self.instance.predecessors
        horizon = sum(durations)
        free = [[capacity] * horizon for capacity in self.capacities]
        finish = [0] * len(activities)
        for activity in activities:
            duration = durations[activity]
            start = max([finish[other] for other in predecessors[activity]], default=0)
            needs = [
                (free[resource], units) for resource, units in self.demands[activity]
            ]
            period = start + duration - 1
            while period >= start:
                for left, units in needs:
                    if left[period] < units:
                        start = period + 1
                        period = start + duration
                        break
                period -= 1
            for left, units in needs:
                for period in range(start, start + duration):
                    left[period] -= units
            finish[activity] = start + duration
        return max(finish)

    def step(self) -> None:
        makespans = [self.decode(activities) for activities in self.lists]
        assert makespans == self.decoder.evaluate(self.lists).scores.tolist()
