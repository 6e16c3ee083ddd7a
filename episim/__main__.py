from episim.cli import main

raise SystemExit(main())
