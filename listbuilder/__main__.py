from listbuilder.cli import main

main(prog_name="listbuilder")
