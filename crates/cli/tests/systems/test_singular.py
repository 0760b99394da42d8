"""`--format singular`, as Singular reads it."""

import re
import subprocess
import unittest

from product import AWKWARD, TOEPLITZ, as_json, cmshl, linear_form


def singular(script):
    """The lines that it prints, errors and warnings among them."""
    command = ["Singular", "--quiet", "--no-rc", "--no-shell", "--no-tty"]
    return subprocess.run(
        command, input=script + "\nquit;\n", text=True, capture_output=True, check=True
    ).stdout.splitlines()


class SingularReadsTheResult(unittest.TestCase):
    def test_every_name_is_a_variable_of_its_own(self):
        words = ",".join(singular("string(reservedNameList()); string(names(Top));")).split(",")
        self.assertIn("rank", words)
        names = sorted({*AWKWARD, *words, *(f"{word}[1]" for word in words), "basering", "Current"})
        text = cmshl("factor", linear_form(names), "--format", "singular")
        spelled = {int(k): name for k, name in re.findall(r"(\d+)\*(\S+)", text.strip()[1:-1])}
        ring = ", ".join(spelled[k] for k in range(2, len(names) + 2))
        script = f"""
            ring @r = 0, ({ring}), lp;
            poly @p = {text};
            size(@p);
            for (int @k = 1; @k <= nvars(@r); @k++) {{ @p = @p - (@k + 1)*var(@k); }}
            @p;"""
        self.assertEqual(singular(script), [str(len(names)), "0"])

    def test_long_sums(self):
        names = as_json("det", TOEPLITZ)["variables"]
        point = ", ".join(str(3 + k**3) for k in range(len(names)))
        first, second = cmshl("det", TOEPLITZ, "--format", "singular").split(")*(")
        script = f"""
            ring r = 0, ({", ".join(names)}), lp;
            matrix m[12][12] = {re.sub(r"[][]", "", TOEPLITZ)};
            poly f = {first});
            poly g = ({second};
            map at = r, {point};
            size(f); size(g); at(f)*at(g) - det(at(m));"""
        self.assertEqual(singular(script), ["5579", "5579", "0"])

    def test_long_integers_and_fractions(self):
        text = cmshl("factor", "-3^20000/2^15000*(7^6000*x - 1)*(x + 3000000000)/(y*(y + 1)^2)", "--format", "singular")
        script = f"""
            ring r = (0, y), x, lp;
            {text}*y*(y + 1)^2*number(2)^15000 + number(3)^20000*(number(7)^6000*x - 1)*(x + 3000000000);"""
        self.assertEqual(singular(script), ["0"])
