using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Limits;
using FunctionsRouter.Core.Outcomes;
using FunctionsRouter.Core.Privacy;
using FunctionsRouter.Core.Providers;

namespace FunctionsRouter.Core.Gate;

/// <summary>Takes out of a request what would get round its scope, its private values, and the hints that the model has refused.</summary>
internal sealed class RequestShaper(RefusedHints refusedHints, Budgets budgets)
{
    public ShapedRequest Shape(RequestContext context, Model model, ModelRequest request)
    {
        var privacy = PrivateCall.Of(context, request);
        var shaped = Fit(context, model, privacy?.Request ?? request);
        return privacy is null ? shaped : new(shaped.Request, [privacy.Adjustment, .. shaped.Adjustments]) { Privacy = privacy };
    }

    /// <summary>For explain: all that a call to the model would change.</summary>
    public IReadOnlyList<string> Preview(RequestContext context, Model model, ChatRequest request)
    {
        var shaped = Shape(context, model, request);
        var claim = budgets.ClaimFor(context.Caller, model, shaped.Request);
        var sent = claim?.AppliedTo(shaped.Request) ?? shaped.Request;
        return shaped.AllAdjustments(claim?.Adjustment, ProviderAdapter.For(model, sent).Translate(sent, model).Adjustments) ?? [];
    }

    /// <summary>Gives the hints that a refusal names. An answer shows that leaving out the earlier ones helped, and only then are they remembered.</summary>
    public IReadOnlyList<string>? Learn(RequestContext context, Model model, ShapedRequest shaped, ProviderFailure? failure)
    {
        if (failure is null && shaped.Request.Withheld.Count > 0)
        {
            foreach (var refusal in RefusalsSoFar(context, model))
            {
                refusedHints.Remember(context.Caller, model, shaped.Request with { Withheld = [] }, refusal);
            }
        }

        return failure?.Outcome == Outcome.InvalidRequest ? Hints.NamedIn(failure, shaped.Request, model) : null;
    }

    private static IEnumerable<Attempt> RefusalsSoFar(RequestContext context, Model model) =>
        context.Attempts.Where(attempt => attempt is { RefusedHints: not null, RefusedLimit: null } && attempt.Model == model.Id);

    private ShapedRequest Fit(RequestContext context, Model model, ModelRequest request)
    {
        var shaped = HostedToolGuard.Shape(context, model, Withhold(context, model, request));
        return shaped.Request is ChatRequest { Native: not null } chat && AddedLimit.AtMost(context, model) is { } limit
            ? new(
                chat.With(AddedLimit.Field, RouterJson.Element(limit)),
                [.. shaped.Adjustments, $"'{AddedLimit.Field}' was lowered to {limit}: the model has refused more."]
            )
            : shaped;
    }

    private ShapedRequest Withhold(RequestContext context, Model model, ModelRequest request)
    {
        List<(string Field, string Why)>? withheld = null;
        if (context.Scope.RestrictsModels)
        {
            var nativeFields = request.Native?.Body.Fields().Select(field => field.Name) ?? [];
            foreach (var field in request.Parameters.Keys.Union(nativeFields))
            {
                if (ModelPickingFields.Includes(field))
                {
                    (withheld ??= []).Add((field, "with it the provider could use a model that this request may not"));
                }
            }
        }

        if (context.Attempts.Count > 0 || refusedHints.HasAny(context.Caller, model))
        {
            var hints = RefusalsSoFar(context, model)
                .SelectMany(attempt => attempt.RefusedHints!)
                .Union(refusedHints.In(request, context.Caller, model));
            (withheld ??= []).AddRange(hints.Select(hint => (hint, "the model has refused it")));
        }

        return withheld is not { Count: > 0 }
            ? new(request, [])
            : new(
                request with
                {
                    Withheld = [.. withheld.Select(entry => entry.Field)],
                },
                [.. withheld.Select(entry => $"'{entry.Field}' was left out: {entry.Why}.")]
            );
    }
}
