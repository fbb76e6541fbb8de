"""What install.sh and install.ps1 run."""

import sys
from pathlib import Path

if __name__ == "__main__":
    sys.path[0] = str(Path(__file__).resolve().parent.parent)
    from installer.cli import main

    main()
