namespace FunctionsRouter.Core.Tools;

/// <param name="Name">What the model calls it.</param>
/// <param name="Source">Its entry in the configuration.</param>
/// <param name="RemoteName">What its MCP server calls it.</param>
internal sealed record OfferedTool(string Name, string Source, string? RemoteName, string Description, JsonElement Parameters);
