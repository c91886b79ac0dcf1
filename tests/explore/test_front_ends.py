"""The messages that a front end receives from a real IPython kernel: plain, and with a stand-in for Colab's part.

Colab itself is not run. Its kernel names a custom widget manager in display_data messages alone, and only while that
manager is on. anywidget is drawn only by that manager, and accordions and uploads only without it.
"""

import pytest
from jupyter_client.manager import start_new_kernel

from nonparam_lib import explore
from nonparam_lib.display.stills import STILL_CAPTION, WIDGET_VIEW

STAND_IN = f"""
import sys, types

class ColabOutput(types.ModuleType):
    _widgets = types.SimpleNamespace(_installed_url=None)

    def enable_custom_widget_manager(self):
        self._widgets._installed_url = "manager.js"

    def disable_custom_widget_manager(self):
        self._widgets._installed_url = None

    def name_the_manager(self, message):
        if (url := self._widgets._installed_url) and {WIDGET_VIEW!r} in message["content"].get("data", ()):
            message["content"]["metadata"][{WIDGET_VIEW!r}] = dict(colab=dict(custom_widget_manager=dict(url=url)))
        return message

colab = sys.modules["google.colab.output"] = ColabOutput("output")
get_ipython().display_pub.register_hook(colab.name_the_manager)
"""
QUICK = ["explore.signs()", "explore.rank_sums()", "explore.which_test()"]
OTHERS = {f"explore.{name}()" for name in explore.__all__ if name.islower() and name not in ("own_data", "reveal")}
SCRIPTED = [
    *QUICK,
    "explore.reveal(npl.sign_test([1, 2, -3]))",
    "homework.practice()",
    "display(explore.ranks())",
    *(pytest.param(code, marks=pytest.mark.slow) for code in sorted(OTHERS - set(QUICK))),
]


class FrontEnd:
    def __init__(self, client):
        self.client, self.models = client, {}

    def run(self, code):
        """Returns the cell's outputs."""
        messages = []
        reply = self.client.execute_interactive(code, output_hook=messages.append, timeout=300)
        assert reply["content"]["status"] == "ok", reply["content"]
        for message in messages:
            if message["msg_type"] in ("comm_open", "comm_msg"):
                state = message["content"]["data"].get("state", {})
                self.models.setdefault(message["content"]["comm_id"], {}).update(state)
        return [message for message in messages if message["msg_type"] in ("display_data", "execute_result", "stream")]

    def widgets_in(self, model_id):
        model = self.models[model_id]
        children = [child.removeprefix("IPY_MODEL_") for child in model.get("children", ())]
        return {model["_model_name"]}.union(*map(self.widgets_in, children))

    def shown(self, code):
        """The kind of the cell's one output, whether it names the custom manager, and the kinds of widget in it."""
        (output,) = self.run(code)
        data, metadata = output["content"]["data"], output["content"]["metadata"]
        assert data["text/html"].startswith(STILL_CAPTION)
        names_manager = "custom_widget_manager" in metadata.get(WIDGET_VIEW, {}).get("colab", {})
        return output["msg_type"], names_manager, self.widgets_in(data[WIDGET_VIEW]["model_id"])


@pytest.fixture(scope="module")
def kernel():
    manager, client = start_new_kernel(startup_timeout=300)
    front_end = FrontEnd(client)
    front_end.run("import sys\nimport nonparam_lib as npl\nfrom nonparam_lib import explore, homework")
    yield front_end
    client.stop_channels()
    manager.shutdown_kernel(now=True)


@pytest.fixture
def colab(kernel):
    kernel.run(STAND_IN)
    yield kernel
    kernel.run(
        "get_ipython().display_pub.unregister_hook(colab.name_the_manager)\ndel sys.modules['google.colab.output']"
    )


@pytest.mark.parametrize("code", SCRIPTED)
def test_on_colab_an_explorer_names_the_manager_that_can_draw_it(colab, code):
    kind, names_manager, widgets = colab.shown(code)
    assert kind == "display_data" and names_manager
    assert "AnyModel" in widgets and not widgets & {"AccordionModel", "FileUploadModel"}


@pytest.mark.parametrize("is_on", [False, True])
@pytest.mark.parametrize("code", ["explore.own_data()", "display(explore.own_data())"])
def test_on_colab_the_workbench_is_left_to_colabs_own_manager_and_the_setting_is_put_back(colab, code, is_on):
    colab.run("colab.enable_custom_widget_manager()" if is_on else "")
    kind, names_manager, widgets = colab.shown(code)
    assert kind == "display_data" and not names_manager
    assert "AnyModel" not in widgets and {"AccordionModel", "FileUploadModel"} <= widgets
    colab.run(f"assert bool(colab._widgets._installed_url) == {is_on}")


def test_elsewhere_an_explorer_is_the_cells_result(kernel):
    kind, names_manager, widgets = kernel.shown("explore.own_data()")
    assert kind == "execute_result" and not names_manager and "AnyModel" in widgets
