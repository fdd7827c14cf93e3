using System.Buffers.Text;
using System.Runtime.InteropServices;
using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Failover;
using FunctionsRouter.Core.Planning;
using FunctionsRouter.Core.Timing;

namespace FunctionsRouter.Core.Caching;

/// <summary>Embeds a question through the gate, at its request's cost and under its guards.</summary>
internal sealed class QuestionEmbedder(InlineExecutor executor, TimeProvider time)
{
    private const string Purpose = "cache_similarity";

    /// <summary>The rest is for the answer, which a miss still needs.</summary>
    private const decimal ShareOfMaxCost = 0.2m;

    private static readonly RetrySettings NoRetries = new() { MaxRetries = 0 };

    private readonly SingleFlight<Embedding?> _inFlight = new();

    /// <summary>Null if the call is forbidden, fails or is late. Identical requests in flight share one call.</summary>
    public async Task<Embedding?> EmbedAsync(
        RequestContext context,
        Question question,
        SimilaritySettings settings,
        CancellationToken cancellation
    )
    {
        var request = new EmbeddingRequest(RouterJson.Element(question.Text));
        var members = context.Config.ModelsCalled(settings.Model).Where(model => MayCall(context, model, request)).ToList();
        if (members.Count == 0)
        {
            return null;
        }

        var deadline = new[] { context.Deadline, time.GetUtcNow().AddMilliseconds(settings.TimeoutMs) }.Min();
        var plan = members[0].Pool is null ? members : PoolOrder.Of(members, Affinity.Of(context, request));
        var job = new Execution(context, plan, request, new(NoRetries, deadline)) { Purpose = Purpose };
        using var waitLimit = new Watchdog(time, cancellation);
        waitLimit.Expect("embedding", deadline - time.GetUtcNow());
        try
        {
            var shared = await _inFlight.JoinAsync(
                question.Group + question.Text,
                work: abandoned => CallAsync(job, abandoned),
                keep: _ => Task.CompletedTask,
                needsNew: false,
                cancellation,
                waitLimit.Token
            );
            return shared.Result;
        }
        catch (OperationCanceledException) when (waitLimit.Token.IsCancellationRequested)
        {
            return null;
        }
    }

    private static bool MayCall(RequestContext context, Model model, EmbeddingRequest request) =>
        model.Config.Enabled
        && context.Scope.Forbids(model) is null
        && !(model.Pricing?.Cost(request.ExpectedUsage(model, request.Size.Estimate)) > context.Scope.Cost?.Left * ShareOfMaxCost);

    private async Task<Embedding?> CallAsync(Execution job, CancellationToken cancellation) =>
        (await executor.ExecuteAsync(job, cancellation)).TryGet(out var result, out _)
            ? Embedding.Of(result.Model.CatalogName, Floats(result.Reply!.Source.Get("data").First().Get("embedding")))
            : null;

    // A model's default parameters may ask for base64.
    private static float[] Floats(JsonElement vector) =>
        vector.Text() is { } text && Base64.IsValid(text)
            ? MemoryMarshal.Cast<byte, float>(Convert.FromBase64String(text).AsSpan()).ToArray()
            : [.. vector.Items().Select(value => (float)(value.Number() ?? double.NaN))];
}
