"""`modbuild completion`."""

import click


@click.command("completion")
@click.argument("shell", type=click.Choice(["bash", "zsh", "fish", "powershell"], case_sensitive=False))
@click.pass_context
def command(context: click.Context, shell: str) -> None:
    """Print the script that makes a shell complete modbuild's commands and options.

    \b
    bash, zsh:   eval "$(modbuild completion bash)"
    fish:        modbuild completion fish | source
    PowerShell:  modbuild completion powershell | Out-String | Invoke-Expression
    """
    from click.shell_completion import shell_complete

    shell_complete(context.find_root().command, {}, "modbuild", "_MODBUILD_COMPLETE", f"{shell}_source")
