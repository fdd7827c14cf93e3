namespace FunctionsRouter.Benchmarks;

/// <summary>A coding agent's request in the Messages format: about 100 KB, with 30 tools and 12 earlier calls.</summary>
internal static class AgentTurn
{
    public static string Body(string model)
    {
        var mark = new { type = "ephemeral" };
        var tools = Enumerable
            .Range(0, 30)
            .Select(i => new
            {
                name = $"tool_{i}",
                description = Repeat("Reads a file of the project, and gives its lines with their numbers.\n", 12),
                input_schema = new
                {
                    type = "object",
                    properties = Enumerable
                        .Range(0, 4)
                        .ToDictionary(
                            field => $"field_{field}",
                            _ => new { type = "string", description = "A path below the project's root." }
                        ),
                    required = new[] { "field_0" },
                },
            });
        var calls = Enumerable
            .Range(0, 12)
            .SelectMany(i =>
                new object[]
                {
                    new
                    {
                        role = "assistant",
                        content = new object[]
                        {
                            new { type = "text", text = "I will read the next file." },
                            new
                            {
                                type = "tool_use",
                                id = $"toolu_{i}",
                                name = "tool_0",
                                input = new { field_0 = $"src/file{i}.py" },
                            },
                        },
                    },
                    new
                    {
                        role = "user",
                        content = new[]
                        {
                            new
                            {
                                type = "tool_result",
                                tool_use_id = $"toolu_{i}",
                                content = Repeat("    total = sum(row[\"price\"] for row in rows)\n", 85),
                            },
                        },
                    },
                }
            );
        return RouterJson.Serialize(
            new
            {
                model,
                stream = true,
                max_tokens = 8000,
                system = new[]
                {
                    new
                    {
                        type = "text",
                        text = Repeat("You are a careful engineer. Keep changes small, and run the tests.\n", 190),
                        cache_control = mark,
                    },
                },
                tools,
                messages = calls.Prepend(
                    new { role = "user", content = $"Find why the totals are wrong in report {Wrk.Number}, and fix it." }
                ),
            }
        );
    }

    private static string Repeat(string line, int times) => string.Concat(Enumerable.Repeat(line, times));
}
