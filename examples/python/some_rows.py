"""some-rows of ../protocol/main.go, in Python. For one seed it gives the same estimates and bytes."""

import numpy as np

import grouprr


class User(grouprr.User):
    def answer(self, round: int, message: bytes, random: grouprr.Random) -> grouprr.Message:
        half, stride, low = self.setting.epsilon / 2, int(self.setting.values["stride"]), self.low
        flip = 1 / (1 + np.exp(half))
        if round == 0:
            row = np.bincount(low, minlength=self.index) > 0
            return np.packbits(random.flip(row, flip), bitorder="little").tobytes()
        head = next(length for length, byte in enumerate(message, 1) if byte < 128)
        first = sum(byte % 128 << 7 * place for place, byte in enumerate(message[:head]))
        sizes = (np.arange(first, self.index, stride) + 7) // 8
        starts = head + np.cumsum(sizes) - sizes
        j, k = np.nonzero((low[:, None] < low) & (low % stride == first))  # the pairs whose row was sent
        bits = np.frombuffer(message, np.uint8)[starts[low[k] // stride] + low[j] // 8] >> low[j] % 8 & 1
        # One more neighbour adds fewer than index terms, each of size below 1.
        return float(random.add_laplace(bits.sum() - flip * len(bits), self.index / half) / (1 - 2 * flip))


class Server(grouprr.Server):
    def ask(self, round: int, user: int, random: grouprr.Random) -> grouprr.Message:
        if round == 0:
            return None
        stride = int(self.setting.values["stride"])
        first = random.below(stride)
        digits = [first >> shift & 127 for shift in range(0, first.bit_length() or 1, 7)]  # as Go writes a varint
        return b"".join([bytes([128 + digit for digit in digits[:-1]] + digits[-1:]), *self.answers[first:user:stride]])

    def collect(self, round: int, answers: list, random: grouprr.Random) -> bool:
        self.answers = answers
        return round == 1

    def estimate(self) -> float:
        return float(self.setting.values["stride"] * sum(self.answers))


def fit(setting: grouprr.Setting) -> dict[str, float]:
    return {"stride": np.ceil(setting.nodes**2 / 48 / setting.download_budget)}  # every row is n²/48 bytes on average


stride = grouprr.Parameter(2, least=1, most=1e9, sizes=True, help="send one row in so many")
some_rows = grouprr.Protocol("some-rows", User, Server, reads="low", parameters={"stride": stride}, fit=fit)

if __name__ == "__main__":
    grouprr.main(some_rows)
