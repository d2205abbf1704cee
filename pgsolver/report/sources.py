"""A source's settings on a terminal."""

from collections.abc import Iterator

from pgsolver.report.text import heading
from pgsolver.sources.registry import SourceKind


def settings_lines(kind: SourceKind) -> Iterator[str]:
    yield heading(f"{kind.name}: {kind.summary}")
    for setting in kind.settings.values():
        default = str(setting.default).lower() if isinstance(setting.default, bool) else setting.default
        yield ""
        yield f"  --set {setting.name}={default}{'  (also for parse)' if setting.when_parsing else ''}"
        yield f"      {setting.help}"
