"""Make R, or one of its packages, seem not to be installed."""

from crosscheck._r import bridge


def hide_r(monkeypatch):
    monkeypatch.setattr(bridge, "_start", lambda: "R is not on the PATH")


def hide_package(monkeypatch, hidden):
    real = bridge.versions

    def versions(package="base"):
        if package == hidden:
            raise bridge.UnavailableError(f"the R package {package} is not installed")
        return real(package)

    monkeypatch.setattr(bridge, "versions", versions)
