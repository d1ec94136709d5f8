"""`python benchmarks/faults`; `--help` lists the options."""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path.append(str(Path(__file__).resolve().parents[2]))  # a folder is not run as a package
    from benchmarks.faults.command import main

    main()
