from xlrel.cli import main

main()
