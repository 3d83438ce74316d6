// Reaching a widget while a cell is running. JupyterLab queues an ordinary request behind the cell.

/**
 * Opens and closes a comm on a subshell, the kernel protocol's second thread. The widget's own comm
 * will not do, as the kernel keeps it to the busy thread. Resolves to false if there are no subshells.
 */
export const knock = async (model, target, data) => {
  const kernel = model.widget_manager?.kernel;
  if (!kernel?.supportsSubshells) return false;
  const { subshell_id } = (await kernel.requestCreateSubshell({}).done).content;
  for (const msg_type of ["comm_open", "comm_close"]) {
    const header = { msg_id: `${msg_type}-${subshell_id}`, msg_type, session: kernel.clientId, username: kernel.username, date: new Date().toISOString(), version: "5.4", subshell_id };
    const content = { comm_id: subshell_id, target_name: target, data };
    await kernel.sendShellMessage({ channel: "shell", header, parent_header: {}, metadata: {}, content, buffers: [] }, false).done;
  }
  kernel.requestDeleteSubshell({ subshell_id });
  return true;
};

/** As the toolbar's square does. It may do nothing: VS Code gives widgets a kernel that only pretends. */
export const interrupt = async (model) => {
  try {
    await model.widget_manager?.kernel?.interrupt();
  } catch {
    // The caller sees that the kernel stays busy.
  }
};
