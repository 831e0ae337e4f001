from railcst.cli import main

main()
