import pytest

from roundtrip_algos.io import InputError, load_graph


@pytest.fixture
def save(tmp_path):
    def write(content, name="graph.txt"):
        path = tmp_path / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return write


@pytest.fixture
def load(save):
    return lambda content, name="graph.txt", **options: load_graph(save(content, name), **options)


@pytest.fixture
def refusal(load):
    """The message for a bad file, checked to be one line that names the file."""

    def message(content, name="graph.txt", **options):
        with pytest.raises(InputError, match=name) as caught:
            load(content, name, **options)
        assert len(str(caught.value).splitlines()) == 1
        return str(caught.value)

    return message
