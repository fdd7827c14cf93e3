using System.ComponentModel.DataAnnotations;
using System.Globalization;
using System.Text.Json.Schema;
using System.Text.Json.Serialization.Metadata;
using FunctionsRouter.Core.Configuration;

namespace FunctionsRouter.Functions.Description;

/// <summary>JSON Schemas from the same records and annotations that reading goes by.</summary>
internal static class TypeSchemas
{
    /// <summary>For editors: it also refuses unknown names, as the reader does.</summary>
    public static string ConfigurationFile()
    {
        var schema = For(typeof(RouterConfig), closed: true).AsObject();
        schema.Insert(0, "$schema", "https://json-schema.org/draft/2020-12/schema");
        schema.Insert(1, "title", "FunctionsRouter configuration");
        schema["properties"]!["$schema"] = new JsonObject { ["type"] = "string" };
        return schema.ToJsonString(RouterJson.Indented).ReplaceLineEndings("\n") + "\n";
    }

    public static JsonNode For(Type type, bool closed = false)
    {
        var options = new JsonSchemaExporterOptions
        {
            TreatNullObliviousAsNonNullable = true,
            TransformSchemaNode = (context, node) => node is JsonObject schema ? Annotate(schema, context, closed) : node,
        };
        return RouterJson.Options.GetJsonSchemaAsNode(type, options);
    }

    private static JsonObject Annotate(JsonObject schema, JsonSchemaExporterContext context, bool closed)
    {
        if (Annotation<RangeAttribute>(context.PropertyInfo) is { } range)
        {
            schema["minimum"] = Convert.ToDouble(range.Minimum, CultureInfo.InvariantCulture);
            schema["maximum"] = Convert.ToDouble(range.Maximum, CultureInfo.InvariantCulture);
        }

        if (schema.ContainsKey("properties"))
        {
            schema["required"] = context.TypeInfo.Properties.Where(IsRequired).Select(property => (JsonNode)property.Name).ToJsonArray();
            schema["additionalProperties"] = closed ? false : null;
            schema.Trimmed();
        }

        return schema;
    }

    // Nulls are left out when writing, so what may be null is never required.
    private static bool IsRequired(JsonPropertyInfo property) =>
        Annotation<RequiredAttribute>(property) is not null
        || property.IsRequired
        || property.AssociatedParameter is { IsMemberInitializer: false, IsNullable: false };

    private static T? Annotation<T>(JsonPropertyInfo? property) =>
        (property?.AttributeProvider?.GetCustomAttributes(typeof(T), inherit: true) ?? []).Cast<T>().FirstOrDefault();
}
