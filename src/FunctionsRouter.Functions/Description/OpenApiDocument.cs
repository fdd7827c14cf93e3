using System.Reflection;

namespace FunctionsRouter.Functions.Description;

/// <summary>Made from the functions themselves, so that it cannot miss a route.</summary>
internal static class OpenApiDocument
{
    public static ReadOnlyMemory<byte> Bytes { get; } = Build().ToBytes();

    private static JsonObject Build()
    {
        var paths = new JsonObject();
        var schemas = new JsonObject();
        foreach (var (function, route, methods) in FunctionCatalog.Http.OrderBy(entry => entry.Route, StringComparer.Ordinal))
        {
            if (function.Method.GetCustomAttribute<DescribeAttribute>() is { } description)
            {
                var path = "/" + route.Replace("*", "", StringComparison.Ordinal);
                (paths[path] ??= new JsonObject())[methods[0].ToLowerInvariant()] = Operation(function.Name, path, description, schemas);
            }
        }

        return new()
        {
            ["openapi"] = "3.1.0",
            ["info"] = new JsonObject
            {
                ["title"] = "FunctionsRouter",
                ["version"] = typeof(OpenApiDocument).Assembly.GetName().Version!.ToString(3),
            },
            ["security"] = JsonNode.Parse("""[{"key": []}]"""),
            ["paths"] = paths,
            ["components"] = new JsonObject
            {
                ["securitySchemes"] = JsonNode.Parse("""{"key": {"type": "http", "scheme": "bearer"}}"""),
                ["schemas"] = schemas,
            },
        };
    }

    private static JsonObject Operation(string name, string path, DescribeAttribute description, JsonObject schemas)
    {
        static JsonObject Parameter(string name, string place) =>
            new()
            {
                ["name"] = name,
                ["in"] = place,
                ["required"] = place == "path",
                ["schema"] = new JsonObject { ["type"] = "string" },
            };
        var operation = new JsonObject
        {
            ["operationId"] = name,
            ["summary"] = description.Summary,
            ["parameters"] = path.Split('/')
                .Where(part => part.StartsWith('{'))
                .Select(part => Parameter(part[1..^1], "path"))
                .Concat(description.Query.Select(query => Parameter(query, "query")))
                .Concat(description.Headers.Select(header => Parameter(header, "header")))
                .ToJsonArray(),
            ["requestBody"] = description.Body is null ? null : Content("The request.", description.Body, schemas),
            ["responses"] = new JsonObject
            {
                [$"{description.Status}"] = Content("Success.", description.Returns, schemas),
                ["default"] = Content("An error.", description.Error, schemas),
            },
        }.Trimmed();
        if (!description.NeedsKey)
        {
            operation["security"] = new JsonArray();
        }

        return operation;
    }

    private static JsonObject Content(string description, Type? type, JsonObject schemas) =>
        new JsonObject
        {
            ["description"] = description,
            ["content"] =
                type is null ? null
                : type == typeof(byte[]) ? new JsonObject { ["application/octet-stream"] = new JsonObject() }
                : new JsonObject { ["application/json"] = new JsonObject { ["schema"] = Reference(type, schemas) } },
        }.Trimmed();

    private static JsonObject Reference(Type type, JsonObject schemas)
    {
        // A schema's references to its own parts must follow it into the document.
        var name = type.IsGenericType ? $"{type.GenericTypeArguments[0].Name}List" : type.Name;
        var place = $"#/components/schemas/{name}";
        schemas[name] ??= JsonNode.Parse(
            TypeSchemas.For(type).ToJsonString().Replace("\"$ref\":\"#", $"\"$ref\":\"{place}", StringComparison.Ordinal)
        );
        return new() { ["$ref"] = place };
    }
}
