from waldboot.cli.main import app

app(prog_name="waldboot")
