from regrasp.cli.main import main

main()
