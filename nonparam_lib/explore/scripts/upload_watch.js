// Between the picking of a file and Python's reading of it, a message stands in for the results of the earlier data.

export default {
  async render({ model, el }) {
    const upload = await model.widget_manager.get_model(model.get("upload_id"));
    el.setAttribute("role", "status");
    const show = (isAwaited) => {
      el.innerHTML = isAwaited ? model.get("message") : "";
      el.closest(".nonparam-live")?.classList.toggle("nonparam-awaiting-upload", isAwaited);
    };
    // Python empties the value when other data take the file's place.
    const picked = () => upload.get("value")?.length && show(true);
    const unreadable = () => upload.get("error") !== "" && show(true);
    const read = () => show(false);
    upload.on("change:value", picked);
    upload.on("change:error", unreadable);
    model.on("change:readings", read);
    return () => {
      upload.off("change:value", picked);
      upload.off("change:error", unreadable);
      model.off("change:readings", read);
    };
  },
};
