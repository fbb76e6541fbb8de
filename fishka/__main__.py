from fishka.cli import main

main()
