namespace FunctionsRouter.Functions.Description;

/// <summary>What /openapi.json says of an HTTP function, beyond its route and methods.</summary>
[AttributeUsage(AttributeTargets.Method)]
internal sealed class DescribeAttribute(string summary) : Attribute
{
    public string Summary => summary;

    /// <summary>A byte array stands for a file.</summary>
    public Type? Body { get; set; }

    public Type? Returns { get; set; }

    public Type Error { get; set; } = typeof(ErrorBody);

    public int Status { get; set; } = 200;

    public string[] Query { get; set; } = [];

    public string[] Headers { get; set; } = [];

    public bool NeedsKey { get; set; } = true;
}
