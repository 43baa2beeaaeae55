from syncert.network.spelling import matched_by_spelling, spelling_key


def test_wide_letters_dashes_and_invisible_marks_do_not_change_a_name():
    assert spelling_key("\ufeffＶＡ–２") == spelling_key("va-2")


def test_a_name_is_matched_only_to_the_one_spare_name_that_is_spelt_like_it():
    known = ["VA1", "VA2", "va2", "VA3", "VA4", "VA5"]
    names = ["VA01", "VA02", "VA3", "va3", "VA04", "va4", "VB1"]
    assert matched_by_spelling(names, known) == {"VA01": "VA1"}
