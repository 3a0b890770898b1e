"""A cover joins every pair within roundtrip R in some ball, with small radii and few members.

A ball's radius is measured inside the ball itself. As in the definition, a vertex is a pair with
itself, so a cover is valid only if each is in some ball.
"""

from __future__ import annotations

import math

import numpy as np

from harness.checks.answers import Answer, StatedBall
from harness.checks.arithmetic import ROUNDING
from harness.checks.base import Bounds, Check, first_repeat
from harness.checks.bounds import radius_of_components
from harness.checks.sentences import allowance, number, route
from harness.oracles.arrays import flagged
from harness.oracles.balls import farthest_members
from harness.oracles.memberships import Memberships, listed_members
from harness.oracles.truth import Block, Truth
from harness.records import Witness


class CoverCheck(Check):
    def __init__(self, truth: Truth, answer: Answer, bounds: Bounds, radius: float) -> None:
        super().__init__(truth, answer, bounds)
        self.radius = radius
        self._uncovered: tuple[float, int, int] | None = None
        self._has_close_pair = False
        for ball in answer.balls:
            if fault := self._misshapen(ball):
                self.verdict.fail("valid", fault)
                return
        if truth.by_regions:
            return
        rows = (truth.row_of[list(b.vertices)] for b in answer.balls if len(b.vertices) > 1)
        self._rows_of_balls = [np.sort(members[members >= 0]) for members in rows]
        self.observer = self._observe

    def _misshapen(self, ball: StatedBall) -> str | None:
        if ball.vertices == (ball.center,) and 0 <= ball.center < self.graph.n:
            return None  # Most balls of a large cover are such single vertices.
        graph, named = self.graph, (ball.center, *ball.vertices)
        if not 0 <= min(named) <= max(named) < graph.n:
            stray = min(named) if min(named) < 0 else max(named)
            return f"A ball names vertex {stray}, but the graph has {graph.n}, numbered from 0."
        if ball.center not in ball.vertices:
            return f"The ball around {graph.name_of(ball.center)} does not hold its centre."
        if (twice := first_repeat(ball.vertices)) is not None:
            center, member = map(graph.name_of, (ball.center, twice))
            return f"The ball around {center} lists {member} twice."
        return None

    def _observe(self, block: Block) -> None:
        lengths, start = block.roundtrips, block.rows.start
        apart = self.arithmetic.surely_within(lengths, self.radius)
        apart[np.arange(len(apart)), np.arange(start, block.rows.stop)] = False
        self._has_close_pair |= bool(apart.any())
        for members in self._rows_of_balls:
            first, last = members.searchsorted((start, block.rows.stop))
            if first < last:
                apart[members[first:last, np.newaxis] - start, members] = False
        if apart.any():
            row, column = np.unravel_index(np.where(apart, lengths, np.inf).argmin(), apart.shape)
            u, v = self.truth.cyclic[[start + row, column]].tolist()
            pair = (float(lengths[row, column]), u, v)
            self._uncovered = min(pair, self._uncovered or pair)

    def _ask_regions(self, memberships: Memberships) -> None:
        limit = self.arithmetic.sure_limit(self.radius)
        self._uncovered = self.truth.uncovered_pair(memberships, limit)
        self._has_close_pair = bool(self._uncovered) or self.truth.has_pair_within(limit)

    def _judge(self) -> None:
        balls = self.answer.balls
        self._judge_radii()
        self._judge_coverage()
        # The most wasteful cover has a whole strong component around each vertex.
        most = int((np.bincount(self.truth.component) ** 2).sum())
        self._judge_size(sum(len(ball.vertices) for ball in balls), "members", most)

    def _judge_coverage(self) -> None:
        graph = self.graph
        ball, member = listed_members([ball.vertices for ball in self.answer.balls])
        covered = flagged(graph.n, member)
        if self.truth.by_regions:
            self._ask_regions(Memberships.of(graph.n, ball, member))
        if self._uncovered:
            length, u, v = self._uncovered
            walk = self.truth.shortest_roundtrip(u, v)
            self.verdict.fail(
                "coverage",
                f"Vertices {graph.name_of(u)} and {graph.name_of(v)} are at roundtrip distance "
                f"{number(length)} ({route(graph, walk)}), within the radius "
                f"{number(self.radius)}, but no ball holds both.",
                Witness([u, v], walk, exact=length, bound=self.radius),
            )
        elif not covered.all():
            v = int(covered.argmin())
            message = f"Vertex {graph.name_of(v)} is in no ball; it needs at least one of its own."
            self.verdict.fail("valid", message, Witness([v]))
        else:
            self.verdict.hold("coverage", could_fail=self._has_close_pair)

    def _judge_radii(self) -> None:
        balls, name = self.answer.balls, self.graph.name_of
        farthest, measured = farthest_members(self.truth, [(b.center, b.vertices) for b in balls])
        stated = [ball.radius for ball in balls]
        radii = np.array([m if s is None else s for m, s in zip(measured, stated, strict=True)])

        def describe(i: int) -> tuple[str, Witness]:
            center, far, length = balls[i].center, int(farthest[i]), float(measured[i])
            distance = f"is at roundtrip distance {number(length)}"
            how = "has no roundtrip with it" if length == math.inf else distance
            members = ", ".join(map(name, balls[i].vertices[:10]))
            members += ", …" if len(balls[i].vertices) > 10 else ""
            text = f"Inside the ball {{{members}}} around {name(center)}, vertex {name(far)} {how}"
            return text, Witness([center, far], found=length, bound=float(radii[i]))

        wrong = (measured == np.inf) | self.arithmetic.exceeding(measured, 1, radii)
        if wrong.any():
            i = int(wrong.argmax())
            text, witness = describe(i)
            if stated[i] is not None:
                text += f", but the declared radius is {number(radii[i])}"
            self.verdict.fail("valid", f"{text}.", witness)
            return
        widest = float(radii.max(initial=0))
        self.verdict.stretch = widest / self.radius if self.radius else math.inf if widest else 0.0
        for claim, factor in self.factors.items():
            # Whoever declares the radius `factor * R` has rounded that product.
            judged = np.where(radii <= factor * self.radius * (1 + ROUNDING), measured, radii)
            if self.arithmetic.exceeds(float(judged.max(initial=0)), factor, self.radius):
                i = int(judged.argmax())
                widest = float(judged[i])
                text, witness = describe(i)
                if widest != measured[i]:
                    text += f", and its declared radius is {number(widest)}"
                witness = Witness(witness.vertices, [], self.radius, widest, factor)
                message = f"{text}; {allowance(claim, factor, self.radius)}."
                self.verdict.fail(claim, message, witness)
            else:
                laziest = radius_of_components(self.truth)
                self.verdict.hold(claim, could_fail=laziest > factor * self.radius)
