"""Like remarks make one warning, and none is lost."""

from planefatigue.base.remarks import Remark, grouped


def test_one_text_in_several_bays_is_one_warning():
    remarks = [Remark("thin", "It is thin.", bay=bay) for bay in ("B2", "B1", "B2")]
    assert grouped(remarks) == ("Bay B2, B1: It is thin.",)


def test_a_few_texts_of_one_code_are_each_shown():
    remarks = [Remark("near", f"H{k} is near.", f"H{k}") for k in range(3)]
    assert grouped(remarks) == tuple(remark.text for remark in remarks)


def test_many_texts_of_one_code_show_the_first_and_name_the_other_places():
    remarks = [Remark("near", f"H{k} is near.", f"H{k}") for k in range(107)]
    alike, other = grouped([remarks[0], Remark("other", "Another kind."), *remarks[1:]])
    assert alike.startswith("H0 is near. There are 106 more like this, at H1, H2")
    assert other == "Another kind."
