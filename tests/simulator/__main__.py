"""Check Keelroom against the simulator on random ports. Exits with 1 on a fault."""

import argparse
import json
import sys
import time

from tests.simulator.random_ports import random_scenario
from tests.simulator.run import check_ports, summary

parser = argparse.ArgumentParser(prog="python -m tests.simulator", description=__doc__)
parser.add_argument("--ports", type=int, default=250, help="how many")
parser.add_argument("--seed", type=int, default=0, help="of the first port; the others count on from it")
parser.add_argument("--show", action="store_true", help="first print each port, its restrictions and its request")
parser.add_argument("--first-keys-only", action="store_true", help="only the port keys that release 1.0.0 reads")
options = parser.parse_args()
seeds = range(options.seed, options.seed + options.ports)

for seed in seeds if options.show else []:
    scenario = random_scenario(seed, options.first_keys_only)
    facts = {"port": scenario.port, "restrictions": scenario.restrictions, "renamed": scenario.renamed}
    print(json.dumps(facts | {"request": scenario.request()}))

findings = check_ports(seeds, lambda fault: print(fault, flush=True), options.first_keys_only)
if findings.faults:
    print(f"\nTo repeat one port: {parser.prog} --ports 1 --show --seed SEED\n")
print(summary(findings))
print(f"\nSeeds {seeds[0]} to {seeds[-1]}, in {time.process_time():.0f} s of CPU.")
sys.exit(1 if findings.faults else 0)
