"""Years and sexes, in invented tables that are laid out like agencies' downloads."""

import pandas as pd
import pytest

OPTIONS = ("--standard", "esp2013", "--format", "json")


def written(path, text):
    path.write_text(text, encoding="utf-8")
    return path


def test_a_year_that_is_left_out_does_not_merge_the_bands(adjust, tmp_path):
    deaths = written(tmp_path / "d.csv", "year,age,deaths\n1901,0-84,10\n1901,85+,100\n")
    people = "year,age,population\n1901,0-84,1000\n1901,85+,500\n1921,0-79,900\n1921,80+,700\n"
    done = adjust(deaths, "--population", written(tmp_path / "p.csv", people), *OPTIONS)
    assert done.rows[0]["rate"] == pytest.approx(97_500 * 0.01 + 2_500 * 0.2)
    assert done.err.count("Left out, as only p.csv has them: 1921") == 1


def test_sexes_join_in_the_singular(adjust, tmp_path):
    deaths = written(tmp_path / "d.csv", "sex,age,deaths\nMale,0+,10\nFemale,0+,30\n")
    people = "Geschlecht,age,population\nGeschlecht - Total,0+,3000\nMann,0+,1000\nFrau,0+,2000\n"
    people = written(tmp_path / "p.csv", people)
    done = adjust(deaths, "--population", people, "--by", "sex", *OPTIONS)
    assert [row["rate"] for row in done.rows] == pytest.approx([1000, 1500])


def days(path, heading, people=10_000):
    dates = pd.date_range("2021-01-01", "2022-03-31").strftime("%Y-%m-%d")
    young = pd.DataFrame({"date": dates, "age": "0-84", "cases": 1, heading: people})
    table = pd.concat([young, young.assign(age="85+", cases=2)])
    table["weekly"] = [n / 8 for n in range(len(table))]  # figures that are not used
    table.to_csv(path, index=False)
    return path


def test_days_with_the_same_people_are_counted_by_year(adjust, tmp_path):
    whole, part = adjust(days(tmp_path / "t.csv", "population"), "--by", "year", *OPTIONS).rows
    assert whole["rate"] == pytest.approx(365 * (97_500 + 2 * 2_500) / 10_000)
    assert part["rate"] == pytest.approx(whole["rate"] * 90 / 365)
    assert "3 of the 12 months of 2022" in part["note"]


def test_days_with_person_time_are_added_up_by_year(adjust, tmp_path):
    done = adjust(days(tmp_path / "t.csv", "person-years"), "--by", "year", *OPTIONS)
    assert [row["rate"] for row in done.rows] == pytest.approx([10.25, 10.25])


def test_days_with_other_people_each_are_not_guessed(adjust, tmp_path):
    table = days(tmp_path / "t.csv", "at risk", people=range(1000, 1455))
    assert adjust(table, "--by", "year", *OPTIONS).status == 1


@pytest.mark.parametrize(
    "labels",
    [("Male,Citizenship - total", "Female,Citizenship - total"), ("Male,Swiss", "Total,Swiss")],
)
def test_a_total_in_the_last_row_keeps_its_blocks_year(adjust, tmp_path, labels):
    first, last = labels
    rows = [f"2019,{first},1,1", f",{last},2,2", f"2020,{first},3,3", f",{last},8,8"]
    deaths = written(tmp_path / "d.csv", "\n".join(["year,sex,citizens,0-49,50+", *rows]))
    people = ["year,sex,age,population"]
    for sex in ("Male", last.split(",")[0]):
        people += [f"{y},{sex},{age},1000" for y in (2019, 2020) for age in ("0-49", "50+")]
    people = written(tmp_path / "p.csv", "\n".join(people))
    done = adjust(deaths, "--population", people, "--by", "year", "--by", "sex", *OPTIONS)
    assert sorted(row["rate"] for row in done.rows) == pytest.approx([100, 200, 300, 800])
