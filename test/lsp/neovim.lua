-- Opens a broken file in Neovim, and prints what the server does for it. The arguments are the server's command and the file.
local file = table.remove(arg)
vim.cmd("filetype on")
vim.lsp.config("yamlwright", { cmd = { unpack(arg) }, filetypes = { "yaml" }, root_markers = { ".yamlwright.yaml", ".git" } })
vim.lsp.enable("yamlwright")
vim.cmd.edit(file)

local function wait(test)
  assert(vim.wait(30000, test, 20), "timed out")
end

wait(function() return #vim.diagnostic.get(0) > 0 end)
local codes = vim.tbl_map(function(each) return each.code end, vim.diagnostic.get(0))

vim.api.nvim_win_set_cursor(0, { vim.diagnostic.get(0)[1].lnum + 1, 0 })
vim.lsp.buf.code_action({ apply = true, filter = function(action) return action.isPreferred end })
wait(function() return #vim.diagnostic.get(0) == 0 end)

vim.api.nvim_buf_set_lines(0, -1, -1, false, { "deb" })
local place = { textDocument = vim.lsp.util.make_text_document_params(), position = { line = vim.fn.line("$") - 1, character = 3 } }
local _, reply = next(vim.lsp.buf_request_sync(0, "textDocument/completion", place, 30000))
vim.lsp.util.apply_text_edits({ reply.result[1].textEdit }, vim.api.nvim_get_current_buf(), "utf-16")
vim.cmd("normal! GAtrue")

vim.lsp.buf.format({ timeout_ms = 30000 })
vim.cmd.write()
io.stdout:write(table.concat(codes, " "))
