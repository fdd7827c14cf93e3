using System.ComponentModel.DataAnnotations;

namespace FunctionsRouter.Core.Configuration;

internal enum DocumentSourceKind
{
    Directory,
    S3,
}

/// <summary>A local directory, or a bucket of S3 or a compatible store.</summary>
internal sealed record DocumentSourceConfig
{
    [Required]
    public DocumentSourceKind Kind { get; init; }

    /// <summary>The directory, relative to the configuration file.</summary>
    public string? Path { get; init; }

    public string? Bucket { get; init; }

    public string? Region { get; init; }

    /// <summary>The address of a compatible store, without the bucket.</summary>
    public string? BaseUrl { get; init; }

    /// <summary>Takes the place of AWS in the names of the settings that hold the access key.</summary>
    public string? CredentialsPrefix { get; init; }
}
