import pytest


@pytest.mark.r
def test_the_correction_removes_the_bias(simulate):
    done = simulate("stratified", "--validate", "require", "--format", "html", sizes=100, samples=3000)
    assert (done.status, done.verdicts) == (0, {"agrees"})
    noise = done.value("bias", "corrected", "100", field="se")
    assert done.value("bias", "ratio", "100") < -8 * noise
    assert abs(done.value("bias", "corrected", "100")) < 3 * noise
    assert "Bias of the TFR" in done.html()


@pytest.mark.parametrize(
    ("setting", "said"),
    [("sizes=6000", "smallest stratum"), ("samples=900000", "the limit is"), ("sample=5", 'mean "samples"')],
)
def test_impossible_settings_are_refused_at_once(simulate, setting, said):
    done = simulate("stratified", "--set", setting)
    assert done.status == 2
    assert said in done.stderr
