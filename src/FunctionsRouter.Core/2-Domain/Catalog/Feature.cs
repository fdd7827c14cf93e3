namespace FunctionsRouter.Core.Catalog;

/// <summary>Something a request asks for that would change the answer's meaning if it were dropped.</summary>
internal enum Feature
{
    Tools,
    Vision,
    JsonSchema,
    Stop,
    N,
    Logprobs,
    LogitBias,
    Audio,
    Files,
    FileIds,
    ImageUrls,
    CustomTools,
    ForcedTool,
    SerialTools,
    ToolsWithReasoning,
    ForcedToolWithReasoning,
    LogprobsWithReasoning,
    BlankStop,

    /// <summary>Tools and items that exist only in the Responses API.</summary>
    HostedTools,
}
