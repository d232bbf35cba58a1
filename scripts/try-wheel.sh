#!/usr/bin/env bash
# Installs fertreport outside the checkout, as a user would, and runs the main job:
# from a built wheel with and without the extra [r], on the oldest libraries that it allows, and from a git URL.
set -euo pipefail
cd "$(dirname "$0")/.."
checkout=$PWD
uv=$checkout/.venv/bin/uv
scratch=$(mktemp -d)
trap 'rm -rf "$scratch"' EXIT

"$uv" build --quiet --out-dir "$scratch/dist"
wheel=$(echo "$scratch"/dist/*.whl)
cd "$scratch"

install() { "$uv" pip install --quiet --python env --constraints "$checkout/requirements.lock" "$@"; }
new_environment() { "$uv" venv --quiet --clear --python "$checkout/.venv/bin/python" env; }

echo "From the wheel, without R"
new_environment
install "$wheel"
test -f env/lib/python*/site-packages/fertreport/py.typed
test ! -e env/lib/python*/site-packages/templates
env/bin/fertreport demo --by v025 --format html,pdf,docx,rtf,xlsx,tex,txt --quiet
test -s demo/v025/urban.pdf
grep -q "not checked against R" demo/report.html
env/bin/fertreport replicate --set samples=20 --format txt --out papers --quiet

echo "From the wheel, with neither Pango nor R"
# An empty file in a library's place keeps the loader from finding the real one.
mkdir no-pango
touch no-pango/lib{pango,pangoft2}-1.0.so.0 no-pango/libfontconfig.so.1
PATH=$PWD/env/bin LD_LIBRARY_PATH=$PWD/no-pango fertreport demo --by "" --only rates --out bare 2>said.txt
grep -q Typst said.txt
test -s bare/report.pdf

echo "From the wheel, with R"
install "$wheel[r]"
# The newest rpy2 may not load in an older R. Then doctor's commands must mend that.
if ! env/bin/fertreport doctor >doctor.txt; then
    read -ra broken < <(grep -o -m 1 'uninstall -y [^&]*' doctor.txt | cut -d ' ' -f 3-)
    "$uv" pip uninstall --quiet --python env "${broken[@]}"
    install "$(grep -o -m 1 'rpy2[=>]=[0-9.]*' doctor.txt)"
fi
env/bin/fertreport demo --by "" --format html --validate require --quiet

echo "On the oldest libraries allowed"
new_environment
"$uv" pip install --quiet --python env --resolution lowest-direct --requirements "$checkout/pyproject.toml"
"$uv" pip install --quiet --python env --no-deps "$wheel"
env/bin/fertreport demo --by "" --format html,pdf,docx,rtf,xlsx,tex,txt --out oldest --quiet
env/bin/fertreport render oldest --format pdf --set report.pdf_engine=typst --set report.language=fr --quiet

echo "From a git URL"
new_environment
install "fertreport[r] @ git+file://$checkout" "$(env/bin/python "$checkout/r_bridge/installation.py")"
env/bin/fertreport demo --only rates --validate require --quiet
test -s demo/report.pdf
echo "The installed package works."
