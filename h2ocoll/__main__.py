from h2ocoll.cli.main import main

main()
