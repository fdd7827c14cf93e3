using System.Diagnostics.CodeAnalysis;

namespace FunctionsRouter.Core.Errors;

/// <summary>A value, or the expected failure that stands in its place.</summary>
internal readonly struct Result<T>
{
    private readonly T? _value;

    private Result(T? value, RouterError? error) => (_value, Error) = (value, error);

    public RouterError? Error { get; }

    public static implicit operator Result<T>(T value) => new(value, null);

    public static implicit operator Result<T>(RouterError error) => new(default, error);

    public bool TryGet([NotNullWhen(true)] out T? value, [NotNullWhen(false)] out RouterError? error)
    {
        (value, error) = (_value, Error);
        return error is null;
    }

    public Result<TNext> Then<TNext>(Func<T, Result<TNext>> next) => Error ?? next(_value!);
}
