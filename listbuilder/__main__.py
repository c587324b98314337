from listbuilder.hosting.cli import main

main(prog_name="listbuilder")
