import pandas as pd
import pytest

import ratestd_helpers as rs


@pytest.mark.parametrize(
    ("part", "arrows"),
    [
        ("confounder", "from C to A; from C to B."),
        ("step", "from A to C; from C to B."),
        ("common_effect", "from A to C; from B to C."),
    ],
)
def test_the_arrows_that_are_drawn_and_spoken_fit_the_part(part, arrows):
    picture = rs.figures.causal_diagram("Title", "A", "B", direct=False, **{part: "C"})
    texts = picture.figure.axes[0].texts
    at = {text.get_position(): text.get_text() for text in texts if text.get_bbox_patch()}
    drawn = [text for text in texts if getattr(text, "arrow_patch", None)]
    assert "; ".join(f"from {at[a.xyann]} to {at[a.xy]}" for a in drawn) + "." == arrows
    assert picture.alt.endswith(arrows)


def test_two_boxes_cannot_have_one_name():
    with pytest.raises(rs.RatestdError, match="no two boxes alike"):
        rs.figures.causal_diagram("Title", "A", "B", step="A")


def test_predictions_hide_their_averages_and_need_a_number_for_everyone():
    people = pd.DataFrame({"Risk": [2, 11]})
    assert "6.5" in rs.figures.predictions(people, "Title", "Risk").html
    assert "6.5" not in rs.figures.predictions(people, "Title", "Risk", gaps=True).html
    with pytest.raises(rs.RatestdError, match="every person"):
        rs.figures.predictions(people.where(people > 5), "Title", "Risk")
