"""`modbuild plugins`."""

import click

from modbuild.cli.options import JSON
from modbuild.cli.output import diagnostic_json, print_diagnostics, print_json
from modbuild.registry import Registry


@click.command("plugins", params=[JSON])
def command(as_json: bool) -> int:
    """List the installed plugins and what each adds."""
    registry = Registry()
    print_diagnostics(registry.diagnostics)
    if as_json:
        plugins = [
            {"name": name, "version": version, "adds": [{"kind": kind, "name": added} for kind, added in adds]}
            for name, version, _, adds in registry.plugins.values()
        ]
        print_json({"plugins": plugins, "diagnostics": [diagnostic_json(said) for said in registry.diagnostics]})
    else:
        for plugin in registry.plugins.values():
            click.echo(f"{plugin.name} {plugin.version}")
            for kind in dict(plugin.adds):
                click.echo(f"  {kind}: {', '.join(name for other, name in plugin.adds if other == kind)}")
    return 1 if registry.diagnostics else 0
