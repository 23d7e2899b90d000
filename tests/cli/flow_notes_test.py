"""The notes that say why a differential equation gave a poor answer."""
from harness import PavTest


class FlowNotes(PavTest):
    def notes(self, code: str) -> str:
        return self.pav("-e", "var x, y, s\n" + code).stderr

    def test_each_trouble_is_named(self) -> None:
        for rate, note in (("x^2", "from (x = 1) cannot be followed past time 1: it blows up"),
                           ("if x > 2 then 2 else 1", "meets a jump in its rates"),
                           ("-1e12 * x", "stiff")):
            self.assertIn(note, self.notes(f"solution<(rate x = {rate},), 2> (1,)"))

    def test_a_kink_is_named_when_a_proof_needs_derivatives(self) -> None:
        end = "(solution<(rate x = min(1, 2 - x),), 2> (s,))[1]"
        self.assertIn("crosses a kink", self.notes(f"solve<({end} = 1.6), 1e-6> box(s in [-1, 1])"))
        self.assertEqual("", self.notes(f"pave<({end} <= 1.6), 1e-3> box(s in [-1, 1])"))

    def test_a_wide_box_is_blamed_only_if_nothing_cuts_it(self) -> None:
        step = "flow<(rate x = y, rate y = (1 - x^2) * y - x), 3>"
        square = "box(x in [-2, 2], y in [-2, 2])"
        self.assertIn("cut the box", self.notes(f"{step} {square}"))
        self.assertEqual("", self.notes(f"pave<preimage<{step}> (x > 0), 0.05> {square}"))

    def test_a_blow_up_beyond_the_set_is_no_trouble(self) -> None:
        game = "viable<flow<(rate x = x^3 - x,), 3>, (), (), 0.01> box(x in [-2, 2])"
        self.assertEqual("", self.notes(game))
