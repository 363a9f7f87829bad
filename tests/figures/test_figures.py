import pytest

import ratestd_helpers as rs

MARKUP = "<b>$x$ & co</b>"


@pytest.fixture
def states():
    return rs.load("arizona_alaska_1960")


def test_a_picture_has_alt_text_with_its_message_and_figures(states, tmp_path):
    picture = rs.figures.crude_and_adjusted(states, "us_1960_standard_million", "It turns round")
    shown = picture._repr_mimebundle_()["text/html"]
    assert 'alt="Slope chart. It turns round.' in shown
    assert "Alaska: crude 5.81, adjusted 10.56" in shown
    picture.save(tmp_path / "figure.png")
    assert (tmp_path / "figure.png").read_bytes().startswith(b"\x89PNG")


def test_a_worksheet_hides_its_gaps_and_their_total(states):
    whole = rs.figures.worksheet(states, "us_1960_standard_million", "Whole", only="Alaska")
    gaps = rs.figures.worksheet(
        states, "us_1960_standard_million", "Gaps", only="Alaska", gaps=["<1"]
    )
    for figure in ("986.3", "10,559.6"):
        assert figure in whole.html
        assert figure not in gaps.html + gaps.text


def test_labels_stay_text(states):
    table = states.replace({"Alaska": MARKUP, "85+": r"$\nonsense{$"})
    pictures = [rs.figures.structures, rs.figures.specific_rates, rs.figures.blocks]
    pages = [draw(table, MARKUP)._repr_mimebundle_()["text/html"] for draw in pictures]
    pages.append(rs.figures.table(table, MARKUP).html)
    assert all("<b>" not in page and "&lt;b&gt;" in page for page in pages)


def test_the_slider_moves_the_weights_and_the_winner():
    _, slider, bars = rs.figures.weight_slider(
        rs.load("young_old_crossing"), "Young", "Young"
    ).children
    assert "11.35" in bars.value and "Higher: <b>Population B" in bars.value
    slider.value = 80
    assert (
        "12.46" in bars.value and "11.42" in bars.value and "Higher: <b>Population A" in bars.value
    )


def test_moving_an_unknown_stratum_is_refused(states):
    with pytest.raises(rs.RatestdError, match="65-74"):
        rs.figures.weight_slider(states, "old", "Old")
