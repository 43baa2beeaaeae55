from syncert.network.spelling import spelling_key


def test_wide_letters_dashes_and_invisible_marks_do_not_change_a_name():
    assert spelling_key("\ufeffＶＡ–２") == spelling_key("va-2")
