import pytest

from pegasus import InputError
from pegasus.files import write_files


def test_a_failure_leaves_every_file_as_it_was(tmp_path):
    old = tmp_path / "old"
    old.write_text("kept")
    with pytest.raises(InputError, match="new: cannot write it"):
        write_files({old: b"lost", tmp_path / "no folder" / "new": b""})
    assert (old.read_text(), list(tmp_path.iterdir())) == ("kept", [old])


@pytest.mark.posix
def test_a_replaced_file_keeps_its_links_and_its_permissions(tmp_path):
    file, link = tmp_path / ("f" * 250), tmp_path / "link"
    file.touch(0o600)
    link.symlink_to(file)
    write_files({link: b"new"})
    assert (file.read_text(), file.stat().st_mode & 0o777) == ("new", 0o600)
