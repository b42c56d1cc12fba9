from rmab.cli import main

main()
