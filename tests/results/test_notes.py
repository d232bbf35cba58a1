import json

import numpy as np
import pytest
from pydantic import TypeAdapter

from fertreport.results.measures.rates import TFR
from fertreport.results.notes import Note, Phrase
from fertreport.results.rows import Results


def test_a_note_comes_back_from_json_with_the_notes_inside_it():
    note = Note("a", count=np.int64(3), names=["x", Note("b", share=0.5)], key=None)
    stored = json.dumps(TypeAdapter(list[Phrase]).dump_python([note, "the user's own"]))
    assert TypeAdapter(list[Phrase]).validate_python(json.loads(stored)) == [note, "the user's own"]


def test_a_note_refuses_what_cannot_be_stored():
    with pytest.raises(TypeError, match="cannot hold"):
        Note("a", thing=object())


def test_a_method_that_a_measure_lacks_is_an_error_and_no_dash():
    with pytest.raises(LookupError, match="no method 'raito'"):
        Results(()).get(("", "Total"), TFR, method="raito")
