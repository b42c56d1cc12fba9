from streamlit.testing.v1 import AppTest


def both_checks():
    import streamlit as st

    from benchmarks import control as worlds
    from rmab.model.builtin import builtin_model
    from rmab.ui.effect import checks
    from rmab.ui.widgets import start_page
    from rmab.ui.your_data.upload import Upload

    start_page("checks")
    if "upload" not in st.session_state:
        st.session_state["upload"] = Upload("records", b"")
        st.session_state["history"] = worlds.tested_list(400, 0, twist=worlds.second_order)
    upload, history = st.session_state["upload"], st.session_state["history"]
    checks.model_check(upload, history, "reading", builtin_model("circulant"))
    checks.control_groups(upload, history, 0.2, 0, "")


def test_the_page_warns_of_the_model_and_asks_since_when():
    app = AppTest.from_function(both_checks, default_timeout=120).run()
    assert any("state before last" in each.value for each in app.warning)
    assert not app.table
    app.text_input[0].set_value("**soon**").run()
    assert app.error[0].value.startswith(r"First week with a lot group\: \'\*\*soon")
    app.text_input[0].set_value("week 5").run()
    assert app.table[0].value.iloc[-1, 0] == "Everyone"
    assert not app.exception
