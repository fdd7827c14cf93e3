using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal enum ToolKind
{
    Mcp,
    Http,
}

/// <summary>An MCP server with all its tools, or one HTTP endpoint that takes its arguments as a JSON body.</summary>
internal sealed record ToolConfig
{
    /// <summary>The name of the built-in tool.</summary>
    public const string Think = "think";

    /// <summary>Stands between an MCP server's name and that of one of its tools.</summary>
    public const string Separator = "__";

    [Required]
    public ToolKind Kind { get; init; }

    [Required]
    public string Url { get; init; } = "";

    /// <summary>For an HTTP endpoint, what the model is told of it. An MCP server describes its own tools.</summary>
    public string? Description { get; init; }

    public JsonElement? Parameters { get; init; }

    /// <summary>The name of the setting that holds a bearer token for it.</summary>
    public string? ApiKeyEnv { get; init; }

    [Range(1, TimeoutSettings.MaxMs)]
    public int TimeoutMs { get; init; } = 60_000;
}
