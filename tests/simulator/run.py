"""The four checks on a range of random ports, and the summary of what they find."""

from collections import Counter

import numpy as np

from tests.simulator.checks import agreement, monotony, safety, usefulness
from tests.simulator.checks.trial import Fault, Findings, Trial
from tests.simulator.product import RefusedError, running
from tests.simulator.random_ports import random_scenario

CHECKS = [safety, usefulness, monotony, agreement]


def check_port(scenario, findings):
    findings.ports += 1
    with running(scenario) as product:
        try:
            trial = Trial(scenario, product, findings)
            findings.ports_with_window += bool(trial.go_windows)
            for each in CHECKS:
                each.check(trial)
        except RefusedError as error:
            # An outward passage may be refused until its draught is amended.
            may_refuse = scenario.outward and "draught_after_m" in scenario.call and error.status == 422
            if not may_refuse:
                findings.faults.append(Fault(scenario.seed, "agreement", "request", "refused", str(error)))


def check_ports(seeds, on_fault=lambda fault: None, first_keys_only=False):
    findings = Findings()
    for seed in seeds:
        known = len(findings.faults)
        try:
            check_port(random_scenario(seed, first_keys_only), findings)
        except Exception as error:
            error.add_note(f"In the port of seed {seed}")
            raise
        for fault in findings.faults[known:]:
            on_fault(fault)
    return findings


def summary(findings):
    """In Markdown."""
    faulty = len({fault.seed for fault in findings.faults})
    lines = [f"{findings.ports} ports, {findings.ports_with_window} with a `go` window, {faulty} with a fault.", ""]
    lines += ["| Check | Answer | Checked | Ports with a fault |", "|---|---|---|---|"]
    for (check, claim), count in sorted(findings.checked.items()):
        seeds = {fault.seed for fault in findings.faults if (fault.check, fault.claim) == (check, claim)}
        lines.append(f"| {check} | {claim} | {count:,} | {len(seeds)} |")
    lines += ["", *_given_away(findings)]
    if findings.faults:
        lines += ["", "| Cause of a fault | Ports |", "|---|---|"]
        causes = Counter(cause for cause, _ in {(fault.cause, fault.seed) for fault in findings.faults})
        lines += [f"| {cause} | {count} |" for cause, count in sorted(causes.items())]
    return "\n".join(lines)


def _given_away(findings):
    if total := findings.safe_departures.total():
        lost = Counter({kind: count for kind, count in findings.safe_departures.items() if kind[0] != "go"})
        yield f"- Time: of {total:,} departures that the simulator finds safe, {lost.total() / total:.1%} are not `go`."
        for (verdict, code), count in lost.most_common(5):
            yield f"  - {count / total:.1%} are `{verdict}` with `{code}`."
    if findings.spare_m:
        median_m, high_m = np.percentile(findings.spare_m, [50, 90])
        yield (
            f"- Draught: at {len(findings.spare_m)} maximum draughts, the water to spare has a median of "
            f"{median_m:.2f} m, and is at most {high_m:.2f} m at nine in ten."
        )
