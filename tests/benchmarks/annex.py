"""A final notice's PDF with 2,000 and 20,000 made-up series, against the same rows as one plain WeasyPrint table.

Each is timed in a process of its own, by CPU time, after one short notice has loaded WeasyPrint and the fonts.
"""

import json
import os
import resource
import subprocess
import sys
import time

from tests.targets import Result, report

FEW, MANY = 2_000, 20_000


def measure(what, count):
    os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
    import django

    django.setup()
    from weasyprint import HTML

    from notices import pdf
    from notices.pdf.annex import listing
    from tests.notice_facts import RIGHTS, event, many_series, notice, run

    pdf.render(notice("anticipated", event(RIGHTS)))
    document = notice("final", event(RIGHTS, run=run(*many_series(count))))
    started = time.process_time()
    if what == "notice":
        content = pdf.render(document)
    else:
        rows = "".join(f"<tr><td>{'</td><td>'.join(row)}</td></tr>" for row in listing(document).rows)
        content = HTML(string=f"<table>{rows}</table>").write_pdf()
    seconds = time.process_time() - started
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
    print(json.dumps([seconds, peak / 1e6, len(content) / 1e6]))


def in_a_process(what, count):
    command = [sys.executable, "-m", "tests.benchmarks.annex", what, str(count)]
    seconds, megabytes, size = json.loads(subprocess.run(command, check=True, stdout=subprocess.PIPE).stdout)
    print(f"{what:>6}, {count:>6,} series: {seconds:5.1f} s, {megabytes:4.0f} MB at the peak, a file of {size:.1f} MB")
    return seconds, megabytes


def main():
    (table, _), (few, _) = in_a_process("table", FEW), in_a_process("notice", FEW)
    many, megabytes = in_a_process("notice", MANY)
    return report(
        [
            Result(f"Time for {FEW:,} series over the plain table's", few / table, at_most=0.3),
            Result(f"Time for {MANY:,} series over {FEW:,}", many / few, at_most=12),
            Result(f"Megabytes for {MANY:,} series", megabytes, at_most=300),
        ]
    )


if __name__ == "__main__":
    sys.exit(measure(sys.argv[1], int(sys.argv[2])) if sys.argv[1:] else main())
