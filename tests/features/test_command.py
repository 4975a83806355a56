import json

from mzbayes.features import sample_columns
from mzbayes.files.stage_tables import read_stage_table
from mzbayes.tables.schemas import FEATURES


def test_its_own_output_is_read_unchanged(run, tmp_path):
    table, first, second = (tmp_path / name for name in ("table", "first", "second"))
    table.write_text("id,mz,RT [min],m0,group,x\nNA,148.06043,1.1,1,2000.5,\nNA,149.06379,1.1,0,3,4\n")
    sheet = tmp_path / "sheet"
    sheet.write_text("sample,type\nm0,blank\ngroup,sample\nx,sample\n")
    run("features", table, "--polarity", "positive", "--samples", sheet, "--output", first)
    assert list(read_stage_table(first, FEATURES))[-5:] == ["blank_ratio", "group", "m0", "group_sample", "x"]
    for options in ([], ["--samples", sheet, "--rt-unit", "minutes"]):
        run("features", first, "--output", second, *options)
        assert second.read_bytes() == first.read_bytes()


def test_two_polarities_become_one_table(run, tmp_path):
    positive, negative, output, log = (tmp_path / name for name in ("p", "n", "out", "log"))
    positive.write_text("id,mz,rt,a_pos,b_pos\n1,148.06043,600,1,2\n2,76.0399,700,3,4\n")
    negative.write_text("id,mz,rt,b_NEG,c_NEG,a_NEG\n1,146.04588,600,5,6,7\n")
    run(
        "features",
        positive,
        "--polarity",
        "positive",
        "--second-table",
        negative,
        "--output",
        output,
        "--log",
        log,
    )
    table = read_stage_table(output, FEATURES)
    assert table["id"].tolist() == ["1_pos", "2", "1_neg"]
    assert table["polarity"].tolist() == ["positive", "positive", "negative"]
    assert table["group"].is_unique
    assert table[sample_columns(table)].iloc[2].to_dict() == {"a_pos": 7, "b_pos": 5, "c_NEG": 6}
    assert set(json.loads(log.read_text())["inputs"]) == {"table", "second_table"}


def test_a_refusal_is_one_line_and_leaves_the_earlier_output(run, tmp_path):
    table, output = tmp_path / "table", tmp_path / "out"
    table.write_text("id,mz\na,oops\n")
    output.write_text("earlier")
    result = run("features", table, "--polarity", "positive", "--output", output, fails=True)
    assert len(result.output.splitlines()) == 1
    assert "row 2, column 'mz'" in result.output
    assert output.read_text() == "earlier"
    assert sorted(path.name for path in tmp_path.iterdir()) == ["out", "table"]
