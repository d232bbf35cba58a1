#!/usr/bin/env bash
# Installs what is missing and builds .venv. With "test-tools", installs the programs that only tests use.
set -euo pipefail
cd "$(dirname "$0")/.."

PRODUCT_PACKAGES=(
    r-base-core r-cran-survey r-cran-vgam r-cran-mcmc r-cran-haven r-cran-readxl
    libpango-1.0-0 libpangoft2-1.0-0 libharfbuzz-subset0 fontconfig fonts-liberation fonts-noto-core
)
TEST_PACKAGES=(
    poppler-utils chromium libreoffice-writer libreoffice-calc
    texlive-luatex texlive-xetex texlive-latex-recommended texlive-fonts-recommended lmodern
)

apt_install() {
    local missing=() sudo=()
    for package in "$@"; do
        dpkg-query -W -f='${Status}' "$package" 2>/dev/null | grep -q 'ok installed' || missing+=("$package")
    done
    [ ${#missing[@]} -gt 0 ] || return 0
    [ "$(id -u)" -eq 0 ] || sudo=(sudo)
    echo "Installing ${missing[*]}"
    "${sudo[@]}" apt-get update -qq
    "${sudo[@]}" env DEBIAN_FRONTEND=noninteractive apt-get install -y -qq --no-install-recommends "${missing[@]}"
}

install_system_packages() {
    if command -v apt-get >/dev/null; then
        apt_install "${PRODUCT_PACKAGES[@]}"
        python3 -c 'import ensurepip' 2>/dev/null || apt_install python3-venv
    elif command -v brew >/dev/null; then
        command -v Rscript >/dev/null || brew install r
        brew list pango >/dev/null 2>&1 || brew install pango
        Rscript -e 'utils::chooseCRANmirror(ind = 1)
            for (p in c("survey", "VGAM", "mcmc", "haven", "readxl")) if (!requireNamespace(p, quietly = TRUE)) install.packages(p)'
    else
        echo "Neither apt nor Homebrew is here. After setup, '.venv/bin/fertreport doctor' says what to install."
    fi
}

build_environment() {
    local wanted
    wanted=$({ pwd; cat pyproject.toml requirements.lock; Rscript --version 2>&1 || true; } | cksum)
    [ "$(cat .venv/.built 2>/dev/null)" != "$wanted" ] || return 0

    local uv
    if ! uv=$(command -v uv); then
        uv=.tools/bin/uv
        [ -x $uv ] || { python3 -m venv .tools && .tools/bin/pip install --quiet "$(grep '^uv==' requirements.lock)"; }
    fi
    [ -x .venv/bin/python ] || "$uv" venv --quiet --python '>=3.11' .venv
    local install=("$uv" pip install --quiet --python .venv/bin/python)
    "${install[@]}" --compile-bytecode --requirements requirements.lock
    "${install[@]}" --no-deps --editable .
    if command -v Rscript >/dev/null; then
        # Which rpy2 works depends on the installed R, so the lock file cannot name it.
        "${install[@]}" --constraints requirements.lock "$(.venv/bin/python r_bridge/installation.py)" ||
            echo "rpy2 could not be installed: see '.venv/bin/fertreport doctor'."
    fi
    echo "$wanted" >.venv/.built
}

if [ "${1:-}" = test-tools ]; then
    if command -v apt-get >/dev/null; then apt_install "${TEST_PACKAGES[@]}"; fi
else
    install_system_packages
    build_environment
    # An editable install has no bytecode, and where Python may not write any, every start would compile it anew.
    .venv/bin/python -m compileall -q fertreport r_bridge
fi
