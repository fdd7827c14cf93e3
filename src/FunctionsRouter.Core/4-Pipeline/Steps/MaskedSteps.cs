using FunctionsRouter.Core.Chat;
using FunctionsRouter.Core.Configuration;
using FunctionsRouter.Core.Context;
using FunctionsRouter.Core.Privacy;

namespace FunctionsRouter.Core.Steps;

/// <summary>
/// For work that cuts text. A cut through a value would leave parts that no pattern finds, so that work reads placeholders,
/// and what it writes gets whole values back, which the gate then masks.
/// </summary>
internal sealed class MaskedSteps(IStepStore store, Masker masker) : IStepStore
{
    public static (IStepStore Store, ChatRequest Source) Around(RequestContext context, IStepStore store, ChatRequest source) =>
        context.Privacy == PrivacyAction.Mask && Masker.For(context, source) is { } masker
            ? (new MaskedSteps(store, masker), masker.Mask(source))
            : (store, source);

    public async Task<T?> ReadAsync<T>(string name) => Edited(await store.ReadAsync<T>(name), masker.Mask);

    public Task WriteAsync<T>(string name, T value) => store.WriteAsync(name, Edited(value, masker.Restore));

    private static T? Edited<T>(T? value, Func<JsonElement, JsonElement?> edit) =>
        value is not (null or JsonElement { ValueKind: JsonValueKind.Undefined }) && edit(RouterJson.Element(value)) is { } edited
            ? edited.Deserialize<T>(RouterJson.Options)
            : value;
}
