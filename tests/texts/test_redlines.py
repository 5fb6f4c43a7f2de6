"""Redlines of named changes, and the wording that none accounts for."""

import random
from pathlib import Path

from tariff_engine.texts.alignment import align
from tariff_engine.texts.changes import compare_wording
from tariff_engine.texts.folder import Texts
from tariff_engine.texts.redline import compared, pieces_of

MARKS = {"same": "{}", "removed": "[-{}-]", "added": "<{}>"}


def marked(redlines):
    paragraphs = (paragraph for redline in redlines for paragraph in redline.paragraphs)
    return "\n".join("".join(MARKS[piece.kind].format(piece.text) for piece in each) for each in paragraphs)


def compare(harbour, before, after):
    return compare_wording(harbour.book(before), harbour.book(after), Texts("texts"))


def test_each_change_has_the_edits_in_its_own_clause(harbour):
    found = compare(harbour, "2020", "2024")
    assert "and [-.05-]<.06> for motor" in marked(found.by_change["motor_rate"])
    assert "season. [-No more than three vessels of one owner earn a rebate.-]" in marked(found.by_change["no_rebates"])


def test_conversion_faults_are_not_changes_of_wording(harbour):
    (redline,) = compare(harbour, "2020", "2024").unaccounted
    assert redline.heading == "§ 5 Accounts"
    assert "publish its <audited> accounts" in marked([redline])


def test_a_change_does_not_account_for_the_rest_of_its_section(harbour):
    harbour.edit("texts/2024/dues.md", "1,250", "1,300")
    assert "$[-1,250-]<1,300>" in marked(compare(harbour, "2020", "2024").unaccounted)


def test_a_change_that_locates_its_sentences_accounts_for_no_others(harbour):
    harbour.edit("texts/2024/dues.md", "insured value.", "insured value. Rafts pay nothing.")
    assert "Rafts" in marked(compare(harbour, "2020", "2024").by_change["motor_rate"])
    harbour.edit("rules/2024/dues.tariff", 'pay more"\n', 'pay more"\n  at "for motor vessels"\n  at "for barges"\n')
    found = compare(harbour, "2020", "2024")
    assert "<Rafts pay nothing.>" in marked(found.unaccounted)
    assert "[-.05-]<.06>" in marked(found.by_change["motor_rate"])
    assert found.by_change["motor_rate"][0].note == 'Neither text has a changed sentence that says "for barges".'


def test_a_section_that_goes_is_named(harbour):
    text = Path("texts/2024/dues.md")
    text.write_text(text.read_text().partition("5. The office")[0])
    (redline,) = compare(harbour, "2020", "2024").unaccounted
    assert redline.heading == "section 5 of the earlier text"
    assert "[-5. The office shall publish its accounts" in marked([redline])


def test_going_back_reverses_the_redline(harbour):
    assert "and [-.06-]<.05> for motor" in marked(compare(harbour, "2024", "2020").by_change["motor_rate"])


def test_a_change_left_out_is_the_only_difference(harbour):
    found = compare(harbour, "2024+without=motor_rate", "2024")
    assert (list(found.by_change), found.unaccounted) == (["motor_rate"], ())


def test_a_proposal_is_compared_with_the_clause_it_restates_or_else_shows_its_own_marks(harbour):
    found = compare(harbour, "2024", "2024+green")
    assert marked(found.by_change["higher_surcharge"]).endswith("surcharge of [-ten-]<twelve> percent.")
    assert "cut by [-a half-] 40%" in marked(found.by_change["relief"])
    assert "heard from [-nobody-] several" in marked(found.unaccounted)


def test_a_missing_copy_is_said_to_be_missing(harbour):
    Path("texts/2020/dues.md").unlink()
    (redline,) = compare(harbour, "2020", "2024").unaccounted
    assert "no copy of 2020/dues" in redline.note


def test_a_redline_holds_both_texts_whole():
    chance = random.Random(6)
    words = ["tide", "quay", "fee", "12", "berth", "shall", "master", "0.5"]

    def sentence():
        return "The " + " ".join(chance.choices(words, k=chance.randint(2, 9))) + chance.choice([". ", ".\n"])

    for _ in range(200):
        before = [sentence() for _ in range(chance.randint(1, 6))]
        after = [chance.choice([each, each, "", sentence(), each.replace("fee", "toll"), each * 2]) for each in before]
        old, new = "".join(before), "".join(after)
        pieces = pieces_of(old, new, align(old, new))
        assert compared(" ".join(piece.text for piece in pieces if piece.kind != "added")) == compared(old)
        assert compared(" ".join(piece.text for piece in pieces if piece.kind != "removed")) == compared(new)
