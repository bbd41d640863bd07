from ferries import MODEL, beam

from ship_models import check_model


def test_the_model_keeps_the_contract():
    check_model(MODEL)


def test_a_200_m_ship_is_28_m_wide():
    assert beam(200) == 28
