"""Time and memory to read the largest models allowed, and to refuse input past the limits.

Run: python benchmarks/readers.py
"""

import resource
import subprocess
import sys
import time


def toml(rate, more=""):
    return f'[equations]\nS = "{rate}"\n{more}'


def sbml(rate, functions="", prologue=""):
    math = '<math xmlns="http://www.w3.org/1998/Math/MathML">{}</math>'
    function = math.format(f"<lambda><bvar>{X}</bvar>{{}}</lambda>")
    defined = "".join(
        f'<functionDefinition id="f{k}">{function.format(body)}</functionDefinition>'
        for k, body in enumerate(functions)
    )
    return (
        f'{prologue}<sbml xmlns="http://www.sbml.org/sbml/level3/version2/core" level="3" version="2"><model>'
        f"<listOfFunctionDefinitions>{defined}</listOfFunctionDefinitions>"
        '<listOfParameters><parameter id="x" value="1" constant="false"/></listOfParameters>'
        f'<listOfRules><rateRule variable="x">{math.format(rate)}</rateRule></listOfRules></model></sbml>'
    )


def nested(opening, inner, closing, depth):
    return opening * depth + inner + closing * depth


def lines(template, count):
    return "".join(template.format(k=k + 1, j=k) + "\n" for k in range(count))


def called(k):
    return f"<apply><ci>f{k}</ci>{X}</apply>"


X = "<ci>x</ci>"
CHAIN = {
    "toml": 'S_{k} = "g_{k}*S_{j} - (a_{k} + mu)*S_{k}"',
    "text": "S_{k}' = g_{k} S_{j} - (a_{k} + mu) S_{k}",
    "latex": r"\dot S_{{{k}}} = g_{{{k}}} S_{{{j}}} - (a_{{{k}}} + \mu) S_{{{k}}} \\",
}
DOUBLING = [X, *(f"<apply><plus/>{called(k) * 2}</apply>" for k in range(60))]

# The last word of each title is the format. Each input comes with the words that its refusal must have.
PAST_THE_LIMITS = {
    "9^9^9^9, toml": (lambda: toml("9^9^9^9"), "too large"),
    "9^9^9^9, text": (lambda: "S' = 9^9^9^9", "too large"),
    "9^9^9^9, latex": (lambda: r"\dot S = 9^{9^{9^9}}", "too large"),
    "9^9^9^9, sbml": (
        lambda: sbml(nested("<apply><power/><cn>9</cn>", "<cn>9</cn>", "</apply>", 3)),
        "too large",
    ),
    "1e999999999, text": (lambda: "S' = 1e999999999", "too large"),
    "5,000 brackets, toml": (lambda: toml(nested("(", "S", ")", 5000)), "nest"),
    "5,000 brackets, text": (lambda: "S' = " + nested("(", "S", ")", 5000), "nest"),
    "5,000 braces, latex": (lambda: r"\dot S = " + nested("{", "S", "}", 5000), "nest"),
    "5,000 calls, sbml": (lambda: sbml(nested("<apply><exp/>", X, "</apply>", 5000)), "nest"),
    "5,000 powers, text": (lambda: "S' = S" + "^a" * 5000, "nest"),
    "200,000 terms, sbml": (lambda: sbml(f"<apply><plus/>{X * 200_000}</apply>"), "terms"),
    "doubling definitions, toml": (
        lambda: toml("a99", "[definitions]\n" + lines('a{k} = "a{j}*(1 + a{j})"', 99)),
        "written out",
    ),
    "doubling definitions, text": (lambda: "S' = a99\n" + lines("a{k} = a{j} (1 + a{j})", 99), "written out"),
    "doubling functions, text": (
        lambda: "S' = f9(S)\nf0(x) = x (1 + x)\n" + lines("f{k}(x) = f{j}(f{j}(x))", 9),
        "written out",
    ),
    "doubling functions, sbml": (lambda: sbml(called(60), DOUBLING), "written out"),
    "doubling macros, latex": (lambda: r"\def\a{\a\a} \dot S = \a", "macros"),
    "sums of sums, latex": (lambda: r"\dot S = " + r"\sum_{j=1}^{999}" * 5 + "S", "more than"),
    "entities, sbml": (
        lambda: sbml(X, prologue='<!DOCTYPE a [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]>'),
        "entities",
    ),
    "1,001 compartments, toml": (lambda: "[equations]\n" + lines(CHAIN["toml"], 1001), "1,000 compartments"),
    "50,000 compartments, text": (lambda: lines(CHAIN["text"], 50_000), "1,000 compartments"),
    "1,001 compartments, latex": (lambda: lines(CHAIN["latex"], 1001), "1,000 compartments"),
    "4 million terms, text": (lambda: "S' = " + "a+" * 4_000_000, "more than"),
    "9 million letters, latex": (lambda: r"\dot S = " + "a" * 9_000_000, "more than"),
    "4 million lines, text": (lambda: "#\n" * 4_000_000, "lines"),
    "11 MB, text": (lambda: "a" * 11_000_000, "10 MB"),
}
# Each input comes with its number of compartments.
AT_THE_LIMITS = {
    "100 brackets, toml": (lambda: toml(nested("(1 + a*", "S", ")", 100)), 1),
    "100 brackets, text": (lambda: "S' = " + nested("(1 + a ", "S", ")", 100), 1),
    "100 fractions, latex": (lambda: r"\dot S = " + nested(r"\frac{a}{1 + ", "S", "}", 100), 1),
    "100 calls, sbml": (lambda: sbml(nested("<apply><ln/>", X, "</apply>", 100)), 1),
    "1,000 compartments, toml": (lambda: "[equations]\n" + lines(CHAIN["toml"], 1000), 1000),
    "1,000 compartments, text": (lambda: lines(CHAIN["text"], 1000), 1000),
    "1,000 compartments, latex": (lambda: lines(CHAIN["latex"], 1000), 1000),
}


def measure(case):
    from symbolic.errors import InputError
    from symbolic.readers import parse_model

    text, start = (PAST_THE_LIMITS | AT_THE_LIMITS)[case][0](), time.perf_counter()
    try:
        parse_model(text, case.rpartition(" ")[2])
        outcome = "read"
    except InputError:
        outcome = "refused"
    seconds, peak = time.perf_counter() - start, resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    megabytes = peak / (2**20 if sys.platform == "darwin" else 2**10)
    print(f"{case:<30} {outcome:<8} {seconds:5.2f} s {megabytes:5.0f} MB")


if __name__ == "__main__":
    for case in sys.argv[1:]:
        measure(case)
    for case in () if sys.argv[1:] else PAST_THE_LIMITS | AT_THE_LIMITS:
        subprocess.run([sys.executable, __file__, case], check=True)  # a process each, for its own peak
