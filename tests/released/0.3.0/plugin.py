from waldboot.plugin import Cell, Rate


class Heads(Cell):
    family = "heads"

    def draw(self, rng, runs):
        return [rng.random(runs)]

    def analyse(self, data, resampler):
        return {"heads": data[0] > 0.5, "draw": data[0]}

    def measures(self):
        return [Rate("heads", "rejection", 0.5)]
