"""What the app's tasks report on their way."""

from types import SimpleNamespace

import tomli_w

from optidrive.app import tasks
from optidrive.app.jobs import Watch
from tests.support import small_space


def test_a_new_activity_is_reported_however_soon_it_comes(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(tasks, "_REPORT_INTERVAL", 1e9)
    study, sent = tmp_path / "study.toml", []
    study.write_text(tomli_w.dumps(small_space("spur") | {"limits": {"max_mass": "1 g"}}))
    tasks.search(study, Watch(SimpleNamespace(send=sent.append)))
    said = [message["progress"]["activity"] for message in sent]
    assert "No design as asked. Finding what to change" in said and len(said) == len(set(said))
